#include "c_api/support.hpp"
#include "support/scratch_directory.hpp"

namespace coffret::test {
namespace {

TEST(Remedy, IsThatOfTheLastFailure) {
  Memory archive = two_files();
  archive.bytes.pop_back();
  CReader reader;

  EXPECT_EQ(open(archive, reader), COFFRET_ERROR_DAMAGED);
  EXPECT_EQ(coffret_last_remedy(nullptr), COFFRET_REMEDY_SALVAGE);

  EXPECT_EQ(coffret_reader_test(nullptr, nullptr), COFFRET_ERROR_INVALID_ARGUMENT);
  EXPECT_EQ(coffret_last_remedy(nullptr), COFFRET_REMEDY_NONE);
}

TEST(Remedy, OfANoticeIsGivenDuringItsCallbackOnly) {
  const ScratchDirectory scratch;
  scratch.write("a.cft", two_files().bytes);
  scratch.write("tree/other", "");

  using Remedies = std::vector<std::pair<int32_t, uint64_t>>;
  Remedies heard;
  const auto hear = [](void* state, const char*) -> coffret_status {
    uint64_t number = 0;
    const int32_t remedy = coffret_last_remedy(&number);
    static_cast<Remedies*>(state)->emplace_back(remedy, number);
    return COFFRET_OK;
  };
  const coffret_observer observer{.struct_size = sizeof observer, .state = &heard, .on_notice = hear};
  const coffret_writer_options options{.struct_size = sizeof options, .observer = &observer};
  const std::string directory = scratch.path() / "tree";
  const coffret_tree_options tree{.struct_size = sizeof tree, .directory = directory.c_str()};
  const int32_t before = coffret_last_remedy(nullptr);

  CWriter writer;
  ASSERT_OK(coffret_writer_append((scratch.path() / "a.cft").c_str(), &options, writer.out()));
  ASSERT_OK(coffret_writer_add_tree(writer, ".", &tree));
  ASSERT_OK(coffret_writer_close(writer, nullptr));

  EXPECT_EQ(heard, (Remedies{{COFFRET_REMEDY_READ_VERSION, 1}}));
  EXPECT_EQ(coffret_last_remedy(nullptr), before);
}

}  // namespace
}  // namespace coffret::test
