#include <coffret/codec_registry.hpp>

#include "sdk/support/pairs_codec.hpp"
#include "support/errors.hpp"
#include "support/scratch_directory.hpp"

#include <dlfcn.h>

#include <cstdlib>

namespace coffret::test {
namespace {

namespace fs = std::filesystem;

class ScopedVariable {
 public:
  ScopedVariable(const char* name, const std::string& value) : name_{name} {
    if (const char* old = std::getenv(name)) {
      old_ = old;
    }
    setenv(name, value.c_str(), 1);
  }

  ScopedVariable(const ScopedVariable&) = delete;
  ScopedVariable& operator=(const ScopedVariable&) = delete;
  ~ScopedVariable() { old_ ? setenv(name_, old_->c_str(), 1) : unsetenv(name_); }

 private:
  const char* name_;
  std::optional<std::string> old_;
};

class Registry : public testing::Test {
 protected:
  /// Makes one of the built plugins appear at `place`.
  std::string install(const std::string& codec, const fs::path& place) const {
    fs::create_directories((scratch / place).parent_path());
    fs::create_symlink(fs::path{COFFRET_BUILT_PLUGINS} / (codec + ".so"), scratch / place);
    return scratch / place;
  }

  CodecRegistry searching_a_then_b(std::vector<coffret_plugin_entry_function> linked_in = {}) const {
    return CodecRegistry{{{scratch / "a", scratch / "b"}, false, std::move(linked_in)}};
  }

  ScratchDirectory scratch;
};

const coffret_plugin_codec* pairs_named_rle(std::uint32_t host_abi_version) {
  static coffret_plugin_codec table = *plugin::describe<PairsCodec<PairsBuild::sound>>(host_abi_version);
  table.name = "rle";
  return &table;
}

TEST_F(Registry, SearchesGivenFoldersThenTheVariableThenTheUsersThenTheInstalled) {
  const ScopedVariable path{"COFFRET_PLUGIN_PATH", ":/first::/given:/second:"};
  const ScopedVariable data_home{"XDG_DATA_HOME", "/data"};
  const std::vector<fs::path> expected{"/given", "/first", "/second", "/data/coffret/plugins",
                                       fs::canonical(COFFRET_BUILT_PLUGINS)};

  EXPECT_EQ(CodecRegistry{{.plugin_directories = {"/given"}}}.search_path(), expected);
  EXPECT_TRUE(CodecRegistry{{.search_standard_directories = false}}.search_path().empty());
}

TEST_F(Registry, IgnoresARelativeDataHomeAndSaysWhereItLooked) {
  const ScopedVariable path{"COFFRET_PLUGIN_PATH", ""};
  const ScopedVariable data_home{"XDG_DATA_HOME", "."};
  const ScopedVariable home{"HOME", scratch.path()};

  EXPECT_TRUE(fails_with(ErrorCode::missing_codec,
                         "the codec \"nope\" is not installed\n  searched: ~/.local/share/coffret/plugins, /",
                         [] { CodecRegistry{}.get("nope"); }));
}

TEST_F(Registry, TakesTheEarlierFolderAndReportsTheDuplicate) {
  const std::string first = install("rle", "a/rle.so");
  const std::string second = install("rle", "b/rle.so");
  const PluginInventory inventory = searching_a_then_b().inventory();

  EXPECT_EQ(searching_a_then_b().get("rle").origin(), first);
  ASSERT_EQ(inventory.rejected.size(), 1U);
  EXPECT_EQ(inventory.rejected[0].path, second);
  EXPECT_EQ(inventory.rejected[0].reason, "duplicate: " + first + " has the same id and comes first");
}

TEST_F(Registry, FindsAMisnamedLibraryButPrefersAWellNamedOne) {
  const std::string misnamed = install("rle", "a/other.so");
  EXPECT_EQ(searching_a_then_b().get("rle").origin(), misnamed);
  EXPECT_FALSE(searching_a_then_b().find("other"));

  const std::string well_named = install("rle", "b/rle.so");
  EXPECT_EQ(searching_a_then_b().get("rle").origin(), well_named);
  EXPECT_EQ(searching_a_then_b().inventory().codecs.at(0).origin(), well_named);
}

TEST_F(Registry, GoesByTheIdWhateverNameAnArchiveGives) {
  install("rle", "a/rle.so");
  install("huffman", "b/huffman.so");

  EXPECT_EQ(searching_a_then_b().find(2, "rle").value().name(), "huffman");
  EXPECT_FALSE(searching_a_then_b().find(99, "rle"));
}

TEST_F(Registry, NeverTakesANameAsAPath) {
  install("rle", "a/rle.so");
  install("lzw", "lzw.so");
  install("lzw", "a/below/lzw.so");

  EXPECT_FALSE(searching_a_then_b().find(3, "../lzw"));
  EXPECT_FALSE(searching_a_then_b().find(3, "below/lzw"));
}

TEST_F(Registry, PutsALinkedInPluginBeforeAnyLibrary) {
  install("rle", "a/rle.so");
  const CodecRegistry registry = searching_a_then_b({pairs_named_rle});

  EXPECT_EQ(registry.get("rle").origin(), "");
  EXPECT_EQ(registry.inventory().rejected.at(0).reason,
            "duplicate: a linked-in plugin has the same name and comes first");
}

TEST_F(Registry, PassesOverLibrariesThatAreNoPluginsAndSaysWhy) {
  Dl_info c_library{};
  ASSERT_NE(dladdr(stdout, &c_library), 0);
  scratch.write("a/rle.so", "not a library");
  scratch.write("a/notes.txt", "not looked at");
  fs::create_symlink(c_library.dli_fname, scratch / "a/stranger.so");
  const std::string sound = install("rle", "b/rle.so");

  const PluginInventory inventory = searching_a_then_b().inventory();
  EXPECT_EQ(searching_a_then_b().get("rle").origin(), sound);
  ASSERT_EQ(inventory.rejected.size(), 2U);
  EXPECT_TRUE(inventory.rejected[0].reason.starts_with("it cannot be loaded: "));
  EXPECT_EQ(inventory.rejected[1].reason, "it is not a Coffret plugin: it does not export coffret_plugin_entry");
}

TEST_F(Registry, LeavesALibraryLoadedForAsLongAsItIsInUse) {
  install("lzw", "a/lzw.so");
  Coder coder{searching_a_then_b().get("lzw")};

  EXPECT_LT(coder.encode(Bytes(1000)).size(), 1000U);
}

TEST(CpuLevel, IsCappedByTheEnvironment) {
  const ScopedVariable portable{"COFFRET_CPU", "portable"};
  EXPECT_EQ(cpu_level(), CpuLevel::portable);

  const ScopedVariable unknown{"COFFRET_CPU", "mmx"};
  EXPECT_TRUE(fails_with(ErrorCode::invalid_argument, "portable, avx2 or avx512", cpu_level));
}

}  // namespace
}  // namespace coffret::test
