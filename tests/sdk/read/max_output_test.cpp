// The bound that a caller sets on what an archive may unfold into.
#include "sdk/support/hand_made_archive.hpp"
#include "sdk/support/memory_cap.hpp"
#include "sdk/support/outcome.hpp"
#include "sdk/support/sources.hpp"
#include "support/errors.hpp"
#include "support/scratch_directory.hpp"

namespace coffret::test {
namespace {

Bytes archive_with_vast_hole() {
  return HandMadeArchive{}.add_piece({.entry = {"hole"}, .extents = {{std::uint64_t{1} << 60}}}).finish();
}

Outcome extract_to_sink(const Bytes& archive, Access access, Sink& sink, std::uint64_t max_bytes) {
  return read_archive(archive, access,
                      [&](const Reader& reader) { return reader.extract(sink, {.max_output_bytes = max_bytes}); });
}

TEST_P(EitherAccess, MaxOutputIsExact) {
  const Files files{{"a", "12345"}, {"b", "678"}, {"c", ""}};
  const Bytes archive = archive_of(files);
  const Outcome enough = extract_archive(archive, GetParam(), {.max_output_bytes = 8});
  const Outcome short_by_one = extract_archive(archive, GetParam(), {.max_output_bytes = 7});

  EXPECT_TRUE(enough.is_clean());
  EXPECT_EQ(enough.files, files);
  EXPECT_TRUE(
      short_by_one.reports(ErrorCode::limit_exceeded, "stopped at b, which would take the output past its limit"));
  EXPECT_EQ(short_by_one.files, (Files{{"a", "12345"}}));
  EXPECT_EQ(extract_archive(archive, GetParam(), {.max_output_bytes = 0}).files, Files{});
  EXPECT_TRUE(extract_archive(archive, GetParam(), {.paths = {"b"}, .max_output_bytes = 3}).is_clean());
}

TEST_P(EitherAccess, MaxOutputLeavesNoPartOfTheFileThatPassesIt) {
  HandMadeArchive made;
  made.add_piece({.entry = {"a"}, .is_unfinished = true, .extents = {made.chunk("12345")}}).end_stretch();
  made.add_piece({.entry = {"a"}, .start_bytes = 5, .extents = {made.chunk("678")}});
  const Outcome outcome = extract_archive(made.finish(), GetParam(), {.max_output_bytes = 7});

  EXPECT_TRUE(outcome.reports(ErrorCode::limit_exceeded, "stopped at a"));
  EXPECT_EQ(outcome.files, Files{});
}

TEST_P(EitherAccess, MaxOutputCountsHoles) {
  WatchedSink sink{[](std::uint64_t, std::size_t) { throw std::logic_error{"the hole is being written"}; }};

  EXPECT_TRUE(extract_to_sink(archive_with_vast_hole(), GetParam(), sink, 1 << 30).reports(ErrorCode::limit_exceeded));
  EXPECT_TRUE(extract_archive(archive_with_vast_hole(), GetParam(), {.max_output_bytes = 1 << 30})
                  .reports(ErrorCode::limit_exceeded));
}

TEST_P(EitherAccess, MaxOutputCountsContentEachTimeThatItIsWritten) {
  HandMadeArchive made;
  made.add({.path = "a", .has_hard_links = true}, "1234").add(hard_link_entry("b", "a"));
  const Bytes linked = made.add(hard_link_entry("c", "a")).finish();
  const Bytes repeated = HandMadeArchive{}.add({"a"}, "1234").add({"a"}, "5678").finish();
  WatchedSink sink;

  EXPECT_TRUE(extract_archive(linked, GetParam(), {.max_output_bytes = 4}).is_clean());
  EXPECT_TRUE(
      extract_archive(linked, GetParam(), {.paths = {"b"}, .max_output_bytes = 3}).reports(ErrorCode::limit_exceeded));
  EXPECT_TRUE(extract_archive(repeated, GetParam(), {.max_output_bytes = 7}).reports(ErrorCode::limit_exceeded));
  EXPECT_TRUE(extract_to_sink(linked, GetParam(), sink, 11).reports(ErrorCode::limit_exceeded, "stopped at"));
  EXPECT_EQ(sink.received, "12341234");
  EXPECT_FALSE(sink.is_finished);
}

TEST_P(EitherAccess, MaxOutputBoundsEntriesWithoutContent) {
  // Each counts 128 + 4 + 3964 = 4096 bytes, so 256 of them fill the least allowance of 1 MiB.
  HandMadeArchive made;
  for (int number = 1000; number < 1300; ++number) {
    made.add(symlink_entry(std::to_string(number), std::string(3964, 'x')));
  }

  EXPECT_TRUE(extract_archive(made.finish(), GetParam(), {.max_output_bytes = 0})
                  .reports(ErrorCode::limit_exceeded, "stopped at 1256"));
}

TEST_P(EitherAccess, MaxOutputCountsTheDirectoriesThatAPathImplies) {
  std::string path = "file";
  for (int depth = 0; depth < 8192; ++depth) {
    path.insert(0, "d/");
  }

  const ScratchDirectory scratch;
  const auto extract = [&](const Reader& reader) { return reader.extract(scratch.path(), {.max_output_bytes = 100}); };
  EXPECT_TRUE(
      read_archive(HandMadeArchive{}.add({path}).finish(), GetParam(), extract).reports(ErrorCode::limit_exceeded));
  EXPECT_TRUE(std::filesystem::is_empty(scratch.path()));
}

TEST_P(EitherAccess, MaxOutputCountsADirectoryOnceForAllThatItHolds) {
  // 100 directories above each of 100 files would be past the allowance, if they counted each time.
  std::string directory;
  Files files;
  for (int depth = 0; depth < 100; ++depth) {
    directory += "d/";
  }
  for (int number = 0; number < 100; ++number) {
    files[directory + std::to_string(number)] = "";
  }

  EXPECT_TRUE(extract_archive(archive_of(files), GetParam(), {.max_output_bytes = 0}).is_clean());
}

TEST(ReadingAWholeFile, StopsAtItsBound) {
  const Bytes vast = archive_with_vast_hole();
  const Bytes small = archive_of({{"a", "12345"}});
  const MemoryCap cap;

  EXPECT_TRUE(fails_with(ErrorCode::limit_exceeded, "hole: ", [&] { Reader{vast}.read("hole"); }));
  EXPECT_TRUE(fails_with(ErrorCode::limit_exceeded, "is 5, above the limit of 4", [&] { Reader{small}.read("a", 4); }));
  EXPECT_EQ(string_of(Reader{small}.read("a", 5)), "12345");
}

}  // namespace
}  // namespace coffret::test
