#include <coffret/writer.hpp>

#include "sdk/support/outcome.hpp"
#include "sdk/support/sources.hpp"
#include "support/errors.hpp"
#include "support/sample_data.hpp"
#include "support/scratch_directory.hpp"

#include <fmt/core.h>

namespace coffret::test {
namespace {

class WorkingDirectory {
 public:
  explicit WorkingDirectory(const std::filesystem::path& path) { std::filesystem::current_path(path); }
  WorkingDirectory(const WorkingDirectory&) = delete;
  WorkingDirectory& operator=(const WorkingDirectory&) = delete;

  ~WorkingDirectory() {
    std::error_code ignored;
    std::filesystem::current_path(before_, ignored);
  }

 private:
  std::filesystem::path before_ = std::filesystem::current_path();
};

std::uint64_t block_count(const Files& files, const WriterOptions& options) {
  const Bytes archive = archive_of(files, options);
  return Reader{archive}.info().chains.at(0).blocks;
}

TEST(Api, ReadsLikeTheJob) {
  const ScratchDirectory scratch;
  const WorkingDirectory inside{scratch.path()};
  scratch.write("public/index.html", "<h1>Hello</h1>");
  const std::string version_text = "1.0\n";
  testing::internal::CaptureStdout();

  coffret::Writer writer{"site.cft", {.codec = "lzw"}};
  writer.add_tree("public");
  writer.add_bytes("VERSION", version_text);
  writer.close();

  coffret::Reader reader{"site.cft"};
  for (const coffret::Entry& entry : reader.entries()) {
    fmt::print("{}\n", entry.path);
  }
  auto page = reader.read("public/index.html");

  EXPECT_EQ(testing::internal::GetCapturedStdout(), "public\npublic/index.html\nVERSION\n");
  EXPECT_EQ(page, bytes_of("<h1>Hello</h1>"));
}

TEST_P(EitherAccess, EmptyArchiveIsValid) {
  const Outcome outcome = test_archive(archive_of({}), GetParam());

  EXPECT_TRUE(outcome.is_clean());
  EXPECT_EQ(outcome.summary.entries, 0U);
}

TEST(Writer, AddsATreeInSortedOrderWithoutWhatIsExcluded) {
  const ScratchDirectory scratch;
  for (const char* name : {"t/b.txt", "t/b/x", "t/a", "t/a.o", "t/cache/y"}) {
    scratch.write(name, name);
  }

  const TreeOptions options{.directory = scratch.path(), .exclude = {"*.o", "cache"}};
  const Bytes archive = archive_by([&](Writer& writer) { writer.add_tree("t", options); });

  EXPECT_EQ(paths_in(Reader{archive}), (Paths{"t", "t/a", "t/b", "t/b/x", "t/b.txt"}));
  EXPECT_EQ(string_of(Reader{archive}.read("t/b/x")), "t/b/x");
}

TEST(Writer, ReadsAStreamToItsEndWhateverItsSizeHint) {
  for (const std::size_t size : {0, 1, 1023, 1024, 1025, 4096}) {
    const Bytes content = text_bytes(size);
    const auto add_both = [&](Writer& writer) {
      TricklingSource unknown{content, 3};
      writer.add_stream("unknown", unknown);
      TricklingSource misstated{content, 2};
      writer.add({.path = "misstated", .size = 100}, misstated);
    };
    const Bytes archive = archive_by(add_both, {.block_bytes = 1024});

    EXPECT_EQ(Reader{archive}.read("unknown"), content);
    EXPECT_EQ(Reader{archive}.read("misstated"), content);
  }
}

TEST(Writer, AndTheIndexCountWhatWasWritten) {
  MemorySink sink;
  Writer writer{sink};
  writer.add({.path = "d", .type = EntryType::directory});
  writer.add_bytes("d/a", "12345");
  const WriteSummary summary = writer.close();
  const ArchiveInfo info = Reader{sink.bytes()}.info();

  EXPECT_EQ(std::tuple(summary.entries, summary.content_bytes), std::tuple(2U, 5U));
  EXPECT_EQ(std::tuple(info.entries, info.content_bytes, info.catalog_segments), std::tuple(2U, 5U, 1U));
  EXPECT_EQ(summary.archive_bytes, sink.bytes().size());
}

TEST(Writer, SharesBlocksBetweenFilesUnlessToldNotTo) {
  EXPECT_EQ(block_count(numbered_files(10, 100), {}), 1U);
  EXPECT_EQ(block_count(numbered_files(10, 100), {.solid = false}), 10U);
}

TEST(Writer, DoesNotSplitASmallFileBetweenBlocks) {
  // Four fit a block. Split, the 11,250 bytes would take 11 blocks.
  EXPECT_EQ(block_count(numbered_files(45, 250), {.block_bytes = 1024}), 12U);
}

TEST(Writer, WritesTheSameBytesOnOneThreadAsOnFive) {
  Files files = numbered_files(2500, 20);
  files["large"] = string_of(mixed_bytes(700'000, 3)) + prose(700'000);

  for (const std::uint64_t block_bytes : {4096, 300'000}) {
    EXPECT_TRUE(archive_of(files, {.threads = 1, .block_bytes = block_bytes}) ==
                archive_of(files, {.threads = 5, .block_bytes = block_bytes}));
  }
}

TEST(Writer, RefusesBadOptionsBeforeItMakesAFile) {
  const ScratchDirectory scratch;
  const std::pair<WriterOptions, const char*> cases[] = {
      {{.level = 0}, "level"},
      {{.level = 10}, "level"},
      {{.block_bytes = 1023}, "block size"},
      {{.block_bytes = (256 << 20) + 1}, "block size"},
      {{.codec = "auto+rle"}, "joins no chain"},
      {{.codec = "stored:a=1"}, "takes no options"},
      {{.codec = "rle+rle+rle+rle+rle"}, "at most 4"},
      {{.codec = "rle:width=3"}, "cannot be \"3\""},
  };

  for (const auto& each : cases) {
    EXPECT_TRUE(fails_with(ErrorCode::invalid_argument, each.second, [&] { Writer{scratch / "a", each.first}; }));
  }
  EXPECT_TRUE(fails_with(ErrorCode::missing_codec, "nope", [&] { Writer{scratch / "a", {.codec = "nope"}}; }));
  EXPECT_TRUE(std::filesystem::is_empty(scratch.path()));
}

TEST(Writer, GoesOnAfterRefusingAnEntry) {
  const std::vector<Entry> refused{
      {.path = ""},
      {.path = "."},
      {.path = "/etc/passwd"},
      {.path = "a/../b"},
      {.path = {'a', '\0', 'b'}},
      {.path = std::string(65536, 'a')},
      {.path = "a", .mode = 010000},
      {.path = "a", .modified = {0, 1'000'000'000}},
      {.path = "a", .type = EntryType::symlink},
      {.path = "a", .type = EntryType::hard_link, .link_target = "../b"},
      {.path = "a", .attributes = {{"", "value"}}},
  };

  const Bytes archive = archive_by([&](Writer& writer) {
    for (const Entry& entry : refused) {
      EXPECT_TRUE(fails_with(ErrorCode::invalid_argument, "", [&] { writer.add(entry); })) << &entry - refused.data();
    }
    writer.add_bytes("./tidy//name/", "");
  });
  EXPECT_EQ(paths_in(Reader{archive}), Paths{"tidy/name"});
}

TEST(Writer, TakesNothingOnceClosed) {
  MemorySink sink;
  Writer writer{sink};
  writer.close();

  EXPECT_TRUE(fails_with(ErrorCode::invalid_argument, "closed", [&] { writer.add_bytes("a", ""); }));
  EXPECT_TRUE(fails_with(ErrorCode::invalid_argument, "closed", [&] { writer.close(); }));
}

TEST(Writer, CanBeCancelledWhileItsLastBlocksAreWritten) {
  for (const unsigned threads : {1, 2}) {
    std::atomic<bool> cancel{false};
    WatchedSink sink{[&cancel](std::uint64_t, std::size_t) { cancel = true; }};
    Writer writer{sink, {.threads = threads, .observer = {.cancel = &cancel}}};
    writer.add_bytes("a", "content");
    ASSERT_FALSE(cancel);

    EXPECT_TRUE(fails_with(ErrorCode::cancelled, "interrupted", [&] { writer.close(); }));
    EXPECT_FALSE(sink.is_finished);
  }
}

std::size_t block_count(const Files& files, int level) {
  const Bytes archive = archive_of(files, {.codec = "stored", .level = level});
  return std::ranges::count(frames_of(archive), format::FrameType::block, &format::FrameHeader::type);
}

TEST(Writer, FillsHalfABlockWithSmallFilesUpToTheDefaultLevel) {
  const Files small = numbered_files(30, 100'000);

  EXPECT_EQ(block_count(small, default_level), 2U);
  EXPECT_EQ(block_count(small, default_level + 1), 1U);
  EXPECT_EQ(block_count(numbered_files(1, 3'000'000), default_level), 1U);
}

}  // namespace
}  // namespace coffret::test
