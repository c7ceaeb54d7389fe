#include "built_plugins.hpp"
#include "plugins/contract/every_codec.hpp"
#include "support/sample_data.hpp"

namespace coffret::test {
namespace {

TEST(Library, EveryOneLoadsUnderItsOwnNameAndId) {
  const PluginInventory inventory = built_libraries().inventory();
  EXPECT_EQ(inventory.codecs.size(), built_plugin_names.size());
  for (const RejectedPlugin& rejected : inventory.rejected) {
    ADD_FAILURE() << rejected.path << ": " << rejected.reason;
  }
}

TEST(Library, ExistsForEveryBaselineCodec) {
  const CodecRegistry registry = built_libraries();
  EXPECT_EQ(registry.get("rle").id(), 1U);
  EXPECT_EQ(registry.get("huffman").id(), 2U);
  EXPECT_EQ(registry.get("lzw").id(), 3U);
  EXPECT_EQ(registry.get("zstd").id(), 4U);
}

TEST_P(EveryCodec, LinksStaticallyBesideTheOthersAndWritesTheSameBytes) {
  const CodecRegistry linked_in{{.search_standard_directories = false,
                                 .static_plugins = {built_plugin_entries.begin(), built_plugin_entries.end()}}};
  const Codec twin = linked_in.get(codec.name());
  const Bytes input = mixed_bytes(5000);

  EXPECT_EQ(twin.origin(), "");
  EXPECT_NE(codec.origin(), "");
  EXPECT_EQ(Coder{twin}.encode(input), Coder{codec}.encode(input));
}

TEST(EntryPoint, RefusesAnOlderHostAndServesANewerOne) {
  for (const coffret_plugin_entry_function entry : built_plugin_entries) {
    EXPECT_EQ(entry(0), nullptr);
    EXPECT_NE(entry(COFFRET_PLUGIN_ABI_VERSION + 1), nullptr);
  }
}

}  // namespace
}  // namespace coffret::test
