// From level 6, a writer gathers content across catalog segments, and then arranges it in blocks.
#include "sdk/support/outcome.hpp"
#include "sdk/support/sources.hpp"
#include "support/machine_code.hpp"
#include "support/sample_data.hpp"
#include "support/scratch_directory.hpp"

#include <fmt/format.h>

namespace coffret::test {
namespace {

constexpr std::uint64_t least_gathering_bytes = WriterOptions::default_block_bytes + 1;

WriterOptions gathering_with(const std::string& codec) {
  return {.codec = codec, .level = 6, .block_bytes = least_gathering_bytes, .codecs = built_codecs()};
}

std::size_t count_frames(ByteView archive, format::FrameType type) {
  return std::ranges::count(frames_of(archive), type, &format::FrameHeader::type);
}

/// The same content with a few bytes changed, so that no chunk of it repeats.
std::string edited(std::string content) {
  for (std::size_t at = 5'000; at < content.size(); at += 10'000) {
    content[at] ^= 1;
  }
  return content;
}

/// "d" is a later version of "a", and "e" a copy of "d".
Files files_with_a_later_version() {
  const std::string later = edited(noise(50'000, 1));
  return {{"a", noise(50'000, 1)}, {"b", noise(50'000, 2)}, {"c", noise(50'000, 3)}, {"d", later}, {"e", later}};
}

/// The paths, in the order in which the files' first 8 KB lie in an archive that is not compressed.
std::string order_in(const Bytes& archive, const Files& files) {
  std::map<std::size_t, std::string> by_offset;
  for (const auto& [path, content] : files) {
    by_offset.emplace(view_as_text(archive).find(content.substr(0, 8'000)), path);
  }

  std::string order;
  for (const auto& [offset, path] : by_offset) {
    order += path;
  }
  return order;
}

/// Text that has nothing in common with `prose`.
std::string numbers_as_text() {
  return fmt::format("{}", fmt::join(random_bytes(40'000), " "));
}

/// Directories fill segments at no cost. A file at each end has its chunk in the one block.
void fill_two_segments(Writer& writer) {
  writer.add_bytes("a", noise(1'000, 1));
  for (int number = 0; number < 8'200; ++number) {
    writer.add({.path = fmt::format("d{:05}", number), .type = EntryType::directory});
  }
  writer.add_bytes("z", noise(1'000, 2));
}

TEST(Gathering, PutsALaterVersionOfAFileBehindTheFirst) {
  const Files files = files_with_a_later_version();

  EXPECT_EQ(order_in(archive_of(files, gathering_with("stored")), files), "adbc");
  EXPECT_EQ(order_in(archive_of(files, {.codec = "stored"}), files), "abcd");
}

TEST_P(EitherAccess, FilesThatHaveMovedAreListedAndReadInPathOrder) {
  const Bytes archive = archive_of(files_with_a_later_version(), gathering_with("stored"));

  EXPECT_EQ(paths_in(Reader{archive, quick_reading()}), (Paths{"a", "b", "c", "d", "e"}));
  EXPECT_EQ(extract_archive(archive, GetParam()).files, files_with_a_later_version());
}

TEST_P(EitherAccess, AFileThatStraddlesArrangedBlocksAndARepeatOfAMovedOneAreWhole) {
  Files files = files_with_a_later_version();
  files["f"] = noise(least_gathering_bytes, 4);
  files["g"] = files["d"];
  const Bytes archive = archive_of(files, gathering_with("stored"));

  EXPECT_EQ(count_frames(archive, format::FrameType::block), 2U);
  EXPECT_GE(Reader(archive, quick_reading()).info().shared_bytes, 2 * files["d"].size());
  EXPECT_EQ(extract_archive(archive, GetParam()).files, files);
}

TEST(Gathering, AFullSegmentClosesNoBlock) {
  const Bytes archive = archive_by(fill_two_segments, gathering_with("zstd:level=1"));

  EXPECT_EQ(count_frames(archive, format::FrameType::catalog), 2U);
  EXPECT_EQ(count_frames(archive, format::FrameType::block), 1U);
  EXPECT_EQ(string_of(Reader(archive, quick_reading()).read("z")), noise(1'000, 2));
}

TEST(Gathering, SegmentsShareABlockThroughAPipeEvenWithoutDeduplication) {
  WriterOptions options = gathering_with("zstd:level=1");
  options.deduplicate = false;

  WatchedSink pipe;
  Writer writer{pipe, options};
  fill_two_segments(writer);
  writer.close();

  const Outcome outcome = test_archive(view_as_bytes(pipe.received), Access::stream);
  EXPECT_TRUE(outcome.is_clean());
  EXPECT_EQ(outcome.summary.content_bytes, 2'000U);
}

TEST(Gathering, KeepsAProgramWholeAndTextApart) {
  const std::string program = string_of(x86_64_code_bytes(100'000)) + prose(150'000, 1);
  const Files files{{"program", program}, {"text", numbers_as_text()}};

  std::map<std::string, std::uint64_t> bytes_by_kind;
  for (const ChoiceInfo& choice : Reader{archive_of(files, gathering_with("auto")), quick_reading()}.info().choices) {
    bytes_by_kind[choice.kind] = choice.blocks.decoded_bytes;
  }
  EXPECT_EQ(bytes_by_kind, (decltype(bytes_by_kind){{"x86 code", program.size()}, {"text", files.at("text").size()}}));
}

TEST(Gathering, JoinsKindsThatHaveMuchInCommon) {
  const std::string source = numbers_as_text();
  const Files files{{"program", string_of(x86_64_code_bytes(100'000)) + edited(source)}, {"source", source}};

  EXPECT_EQ(count_frames(archive_of(files, gathering_with("auto")), format::FrameType::block), 1U);
}

TEST(Gathering, WritesTheSameBytesOnAnyNumberOfThreads) {
  Files files = files_with_a_later_version();
  files["code"] = string_of(x86_64_code_bytes(100'000));
  files["text"] = prose(100'000);

  WriterOptions options = gathering_with("auto");
  options.threads = 1;
  const Bytes alone = archive_of(files, options);
  options.threads = 4;
  EXPECT_EQ(archive_of(files, options), alone);
}

TEST(Gathering, ALaterVersionSharesChunksThatTheCatalogHasNoDigestsFor) {
  const ScratchDirectory scratch;
  WriterOptions options = gathering_with("stored");
  options.level = max_level;

  Writer first{scratch / "a.cft", options};
  first.add_bytes("old name", noise(300'000));
  first.close();

  Writer second = Writer::append(scratch / "a.cft", options);
  second.add_bytes("renamed", noise(300'000));
  EXPECT_EQ(second.close().shared_bytes, 300'000U);
  EXPECT_EQ(string_of(Reader(scratch / "a.cft", quick_reading()).read("renamed")), noise(300'000));
}

}  // namespace
}  // namespace coffret::test
