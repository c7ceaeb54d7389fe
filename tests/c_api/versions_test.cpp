#include "c_api/support.hpp"
#include "support/scratch_directory.hpp"

namespace coffret::test {
namespace {

TEST(Info, GivesTheLevelUnlessItIsTheDefault) {
  for (const auto& [given, recorded] : {std::pair{0, 0}, {3, 0}, {6, 6}}) {
    const coffret_writer_options options{.struct_size = sizeof options, .level = given};
    const Memory archive = two_files("first", &options);
    CReader reader;
    CInfo info;
    ASSERT_OK(open(archive, reader));
    ASSERT_OK(coffret_reader_info(reader, info.out()));

    EXPECT_EQ(info->level, recorded);
    EXPECT_EQ(info->versions[0]->level, recorded);
  }
}

TEST(PreviewVersion, TellsWhatIsAddedChangedAndRemoved) {
  const ScratchDirectory scratch;
  scratch.write("a", "longer than before");
  scratch.write("new", "");
  const Memory archive = two_files();
  CReader reader;
  ASSERT_OK(open(archive, reader));

  using Changes = std::vector<std::pair<uint32_t, std::string>>;
  Changes changes;
  const auto note = [](void* state, uint32_t change, const coffret_entry* entry) -> coffret_status {
    static_cast<Changes*>(state)->emplace_back(change, entry->path);
    return COFFRET_OK;
  };

  const char* const paths[] = {"a", "new", nullptr};
  const char* const removed[] = {"b", nullptr};
  const coffret_tree_options options{.struct_size = sizeof options, .directory = scratch.path().c_str()};
  const coffret_version_preview preview{
      .struct_size = sizeof preview, .state = &changes, .on_change = note, .removed = removed};
  ASSERT_OK(coffret_preview_version(reader, paths, &options, &preview));

  EXPECT_EQ(changes,
            (Changes{{COFFRET_CHANGE_CHANGED, "a"}, {COFFRET_CHANGE_ADDED, "new"}, {COFFRET_CHANGE_REMOVED, "b/c"}}));
}

}  // namespace
}  // namespace coffret::test
