// Copying an archive: what many versions cost, and what is said of data that this release does not know.
#include "sdk/support/archives.hpp"
#include "sdk/support/hand_made_archive.hpp"
#include "sdk/support/sources.hpp"
#include "support/scratch_directory.hpp"

#include <gtest/gtest.h>

namespace coffret::test {
namespace {

using format::FrameType;

/// Each version after the first changes the one file, and the last gives it the content of the first again.
Bytes many_versions(std::uint32_t count) {
  const ScratchDirectory scratch;
  const WriterOptions options{.codec = "stored", .threads = 1, .codecs = built_codecs()};
  scratch.write("a.cft", archive_of({{"file", noise(5000)}}, options));

  for (std::uint32_t number = 2; number <= count; ++number) {
    Writer writer = Writer::append(scratch / "a.cft", options);
    writer.add_bytes("file", noise(5000, number == count ? 1 : number));
    writer.close();
  }
  return scratch.read("a.cft");
}

TEST(CopyVersions, ReadsInProportionToTheVersionsAndSharesWithAllOfThem) {
  const auto count_reads = [](std::uint32_t versions) {
    const Bytes archive = many_versions(versions);
    std::size_t reads = 0;
    const WatchedFile file{archive, [&](std::uint64_t, std::size_t) { reads += 1; }};

    MemorySink sink;
    const WriteSummary summary = Writer::copy_versions(Reader{file, {.threads = 1, .codecs = built_codecs()}}, sink,
                                                       {.threads = 1, .codecs = built_codecs()});
    EXPECT_EQ(summary.version, versions);
    EXPECT_EQ(summary.shared_bytes, 5000U);
    return reads;
  };
  EXPECT_LE(count_reads(60), 15 * count_reads(6));
}

TEST(CopyVersions, ReadsOnlyWhatEachVersionChangedInALargeFile) {
  for (const std::optional<std::string>& passphrase : {std::optional<std::string>{}, std::optional<std::string>{"p"}}) {
    const ScratchDirectory scratch;
    const WriterOptions options{.codec = "stored",
                                .threads = 1,
                                .block_bytes = 256 << 10,
                                .passphrase = passphrase,
                                .key_cost = {1, 8},
                                .codecs = built_codecs()};
    std::vector<std::string> images{noise(2 << 20)};
    scratch.write("a.cft", archive_of({{"image", images[0]}}, options));

    while (images.size() < 12) {
      images.push_back(images.back());
      images.back().replace(images.size() * 160'000, 3, "new");
      Writer writer = Writer::append(scratch / "a.cft", options);
      writer.add_bytes("image", images.back());
      writer.close();
    }

    const Bytes archive = scratch.read("a.cft");
    std::size_t read_bytes = 0;
    const WatchedFile file{archive, [&](std::uint64_t, std::size_t size) { read_bytes += size; }};
    const ReaderOptions reading{.threads = 1, .passphrase = passphrase, .codecs = built_codecs()};
    MemorySink sink;
    Writer::copy_versions(Reader{file, reading}, sink, options);
    EXPECT_LT(read_bytes, 3 * archive.size());

    const Reader copy{sink.bytes(), reading};
    for (std::uint32_t version = 1; version <= images.size(); ++version) {
      EXPECT_TRUE(string_of(copy.at(version).read("image")) == images[version - 1]) << version;
    }
  }
}

/// The messages of the problems. The entries must come through in any case.
std::vector<std::string> problems_in_copying(HandMadeArchive& source) {
  const Bytes archive = source.add({.path = "a"}, "one").end_stretch().add({.path = "b"}, "two").finish();

  std::vector<std::string> messages;
  const auto note = [&](const Problem& problem) {
    EXPECT_EQ(problem.error.code(), ErrorCode::unsupported);
    const std::string message = problem.error.what();
    messages.push_back(message.substr(message.find(": ") + 2));
  };

  MemorySink sink;
  Writer::copy_versions(Reader{archive}, sink, {.codecs = built_codecs(), .observer = {.on_problem = note}});
  EXPECT_EQ(paths_in(Reader{sink.bytes(), {.codecs = built_codecs()}}), (Paths{"a", "b"}));
  return messages;
}

std::function<void(Bytes&)> appending(const Bytes& tail) {
  return [tail](Bytes& content) { content.insert(content.end(), tail.begin(), tail.end()); };
}

TEST(CopyVersions, NamesEachKindOfUnknownDataOnce) {
  HandMadeArchive source;
  source.add_frame({.type = FrameType{77}, .flags = 0}, {1}).add_frame({.type = FrameType{78}, .flags = 0}, {2});
  source.edit_content(FrameType::catalog, appending({9, 1, 0})).edit_content(FrameType::index, appending({40, 0, 41}));

  EXPECT_EQ(problems_in_copying(source),
            (std::vector<std::string>{"bytes at the end of an index", "fields of a catalog segment with tag 9",
                                      "fields of an index with tag 40", "frames of type 77, 78"}));
}

TEST(CopyVersions, SaysNothingOfPaddingOrALevel) {
  HandMadeArchive source;
  source.edit_content(FrameType::catalog, appending({1, 2, 0xAB, 0xCD}));
  source.edit_content(FrameType::index, appending({1, 1, 7}));
  EXPECT_EQ(problems_in_copying(source), std::vector<std::string>{});
}

}  // namespace
}  // namespace coffret::test
