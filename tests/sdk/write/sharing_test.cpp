// Deduplication: what is shared, what must not be, and what it costs to read.
#include "format/checksum.hpp"
#include "sdk/support/outcome.hpp"
#include "sdk/support/pairs_codec.hpp"
#include "sdk/support/sources.hpp"

#include <fmt/core.h>
#include <rapidcheck/gtest.h>

#include <atomic>

namespace coffret::test {
namespace {

std::string piped_archive_of(const Files& files, const WriterOptions& options) {
  WatchedSink sink;
  Writer writer{sink, options};
  for (const auto& [path, content] : files) {
    writer.add_bytes(path, content);
  }
  writer.close();
  return sink.received;
}

std::uint64_t shared_bytes_of(ByteView archive) {
  return Reader{archive}.info().shared_bytes;
}

/// XXH3 multiplies the two halves of each word, xor its secret. Where the low half cancels the secret, the high half
/// only goes into a sum, so two such words can trade any amount.
std::string colliding_content(char traded) {
  std::string content = noise(1000);
  content.replace(0, 8, std::string{"\xb8\xfe\x6c\x39"} + static_cast<char>(10 + traded) + "abc");
  content.replace(64, 8, std::string{"\x7c\x01\x81\x2c"} + static_cast<char>(90 - traded) + "abc");
  return content;
}

TEST_P(EitherAccess, ChunksWithOneHashAndOtherBytesAreNotMerged) {
  const std::string first = colliding_content(0);
  const std::string second = colliding_content(1);
  ASSERT_NE(first, second);
  ASSERT_EQ(format::digest(view_as_bytes(first)), format::digest(view_as_bytes(second)));

  // The first one is in the open block, in a batch that is being coded, or written already.
  for (const std::size_t between_bytes : {0, 300'000, 17'000'000}) {
    const Files files{{"a", first}, {"b", noise(between_bytes, 2)}, {"c", second}};
    const Bytes archive = archive_of(files, {.codec = "stored", .block_bytes = 256 << 10});

    EXPECT_EQ(shared_bytes_of(archive), 0U);
    EXPECT_TRUE(extract_archive(archive, GetParam()).files == files);
  }
}

TEST(Sharing, StoresIdenticalFilesOnceUnlessToldNotTo) {
  const Files files{{"a", noise(300'000)}, {"b", noise(100, 2)}, {"c", noise(300'000)}, {"d", noise(100, 2)}};

  EXPECT_EQ(shared_bytes_of(archive_of(files)), 300'100U);
  EXPECT_LT(archive_of(files).size(), 303'000U);
  EXPECT_GT(archive_of(files, {.codec = "stored", .deduplicate = false}).size(), 600'200U);
}

TEST(Sharing, FindsACopyThatIsShiftedAndEdited) {
  const std::string original = noise(2'000'000);
  const Files files{{"a", original}, {"b", "a prefix" + original.substr(0, 999'999) + "!" + original.substr(999'999)}};
  const Bytes archive = archive_of(files, {.codec = "stored"});

  EXPECT_GT(shared_bytes_of(archive), 1'750'000U);
  EXPECT_TRUE(extract_archive(archive, Access::file).files == files);
}

TEST(Sharing, CutsDoNotDependOnHowTheContentArrives) {
  const std::string content = noise(400'000);
  TricklingSource trickle{view_as_bytes(content), 777};

  EXPECT_TRUE(archive_by([&](Writer& writer) { writer.add_stream("a", trickle); }) == archive_of({{"a", content}}));
}

TEST(Sharing, PastTheBoundOfItsIndexSharesLessAndGoesOn) {
  Files files = numbered_files(500, 100);
  for (const auto& [path, content] : numbered_files(500, 100)) {
    files["g" + std::to_string(99999 - std::stoi(path.substr(1)))] = content;
  }
  const Bytes archive = archive_of(files, {.block_bytes = 1024, .chunk_index_bytes = 2048});

  EXPECT_EQ(shared_bytes_of(archive_of(files, {.block_bytes = 1024})), 50'000U);
  EXPECT_GT(shared_bytes_of(archive), 0U);
  EXPECT_LE(shared_bytes_of(archive), 128 * 100U);
  EXPECT_TRUE(extract_archive(archive, Access::file).files == files);
}

/// Twenty blocks of 256 KiB. Each has a file of 100 bytes, and then 64 files that fill it.
Files files_in_many_blocks() {
  Files files;
  for (std::uint64_t block = 0; block < 20; ++block) {
    for (std::uint64_t file = 0; file <= 64; ++file) {
      files[fmt::format("a/{:02}/{:02}", block, file)] = noise(file == 0 ? 100 : 4094, 100 * block + file);
    }
  }
  return files;
}

TEST(Sharing, TakesEveryFileOfACopiedTreeHoweverSmall) {
  Files files = files_in_many_blocks();
  for (const auto& [path, content] : files_in_many_blocks()) {
    files["b" + path] = content;
  }

  const Bytes archive = archive_of(files, {.codec = "stored", .block_bytes = 256 << 10});
  EXPECT_EQ(shared_bytes_of(archive), 20U * (100 + 64 * 4094));
}

TEST(Sharing, LooksIntoOnlyEightEarlierBlocksForStrayRepeats) {
  Files files = files_in_many_blocks();
  for (int block = 0; block < 15; ++block) {
    files[fmt::format("b/{:02}", block)] = files.at(fmt::format("a/{:02}/00", block));
  }

  const Bytes archive = archive_of(files, {.codec = "stored", .block_bytes = 256 << 10});
  EXPECT_EQ(shared_bytes_of(archive), 8U * 100);
  EXPECT_TRUE(extract_archive(archive, Access::file).files == files);
}

/// Content in which no chunk repeats, and that is quick to make.
std::string numbered_words(std::size_t size_bytes) {
  std::string words = noise(1 << 20);
  words.reserve(size_bytes + words.size());
  for (std::uint64_t round = 1; words.size() < size_bytes; ++round) {
    words.append(words, 0, 1 << 20);
    for (std::size_t at = words.size() - (1 << 20); at < words.size(); at += 4096) {
      words.replace(at, sizeof round, reinterpret_cast<const char*>(&round), sizeof round);
    }
  }
  return words;
}

TEST(Sharing, APipeKeepsWithinItsReachAndAFileIsStillReadFromOne) {
  const Files files{{"a", noise(5000, 2)}, {"b", numbered_words(85 << 20)}, {"c", noise(5000, 2)}};
  const auto last_file_from_a_pipe = [](ByteView archive) {
    return extract_archive(archive, Access::stream, {.paths = {"c"}}).files;
  };

  const std::string piped = piped_archive_of(files, {.codec = "stored"});
  EXPECT_EQ(shared_bytes_of(view_as_bytes(piped)), 0U);
  EXPECT_TRUE(last_file_from_a_pipe(view_as_bytes(piped)) == (Files{{"c", files.at("c")}}));

  const Bytes filed = archive_of(files, {.codec = "stored", .passphrase = "p", .key_cost = {1, 8}});
  const ReaderOptions reading{.passphrase = "p"};
  EXPECT_EQ((Reader{filed, reading}.info().shared_bytes), 5000U);
  EXPECT_TRUE(extract_archive(filed, Access::stream, {.paths = {"c"}}, reading).files == (Files{{"c", files.at("c")}}));
}

TEST(Sharing, LargeBlocksAreReadBackOnceHoweverRepeatsAlternate) {
  struct CountingSink final : Sink {
    void write(ByteView bytes) override { memory.write(bytes); }
    bool can_read_back() const override { return true; }

    void read_back(std::uint64_t offset, ByteSpan buffer) const override {
      read_bytes += buffer.size();
      memory.read_back(offset, buffer);
    }

    MemorySink memory;
    mutable std::uint64_t read_bytes = 0;
  } sink;

  constexpr std::size_t file_bytes = 14 << 20;
  constexpr std::size_t part_bytes = 600'000;
  const std::string words = numbered_words(2 * file_bytes);

  Writer writer{sink, {.codec = "stored", .threads = 1, .block_bytes = 16 << 20, .solid = false}};
  writer.add_bytes("a", words.substr(0, file_bytes));
  writer.add_bytes("b", words.substr(file_bytes));
  for (std::uint64_t number = 0; number < 3; ++number) {
    writer.add_bytes(fmt::format("c{}", number), noise(300'000, number + 2));
  }
  for (std::size_t part = 0; part < 12; ++part) {
    writer.add_bytes(fmt::format("d{:02}", part), words.substr(part % 2 * file_bytes + part * part_bytes, part_bytes));
  }
  writer.close();

  EXPECT_GT(shared_bytes_of(sink.memory.bytes()), 12 * part_bytes / 2);
  EXPECT_EQ(sink.read_bytes / file_bytes, 2U);
  EXPECT_TRUE(test_archive(sink.memory.bytes(), Access::file).is_clean());
}

std::atomic<int> decoded_blocks{0};

struct CountingCodec : PairsCodec<PairsBuild::sound> {
  using PairsCodec::PairsCodec;

  static void decode(plugin::Input input, plugin::Output output) {
    decoded_blocks += 1;
    PairsCodec::decode(input, output);
  }
};

TEST_P(EitherAccess, EachBlockIsDecodedOnceHoweverItsChunksAreShared) {
  // Four files fill a block, and the copies leap from block to block.
  Files files;
  for (int number = 0; number < 200; ++number) {
    const std::string content = in_pairs(noise(500, number));
    files[fmt::format("a{:03}", number)] = content;
    files[fmt::format("b{:03}", number * 37 % 200)] = content;
    files[fmt::format("c{:03}", number * 101 % 200)] = content;
  }

  const CodecRegistry codecs{{.static_plugins = {plugin::describe<CountingCodec>}}};
  const Bytes archive = archive_of(files, {.codec = "pairs", .block_bytes = 16384, .codecs = codecs});
  const std::uint64_t blocks = Reader{archive}.info().chains.at(0).blocks;
  ASSERT_EQ(blocks, 13U);

  for (const Selection& selection : {Selection{}, Selection{"b*", "c*"}}) {
    decoded_blocks = 0;
    const Outcome outcome =
        extract_archive(archive, GetParam(), {.paths = selection}, {.threads = 3, .codecs = codecs});

    EXPECT_EQ(decoded_blocks, 13);
    EXPECT_EQ(outcome.files.size(), selection.empty() ? 600U : 400U);
    EXPECT_TRUE(std::ranges::includes(files, outcome.files));
  }
}

TEST(Sharing, ChunksThatOutgrowMemoryWaitInATemporaryFile) {
  const std::string content = numbered_words(40 << 20);
  const Bytes archive = archive_of({{"a", content}, {"b", content}}, {.codec = "stored"});

  std::atomic<std::uint64_t> read_bytes{0};
  const WatchedFile file{archive, [&](std::uint64_t, std::size_t size) { read_bytes += size; }};
  WatchedSink sink;
  Reader{file, {.threads = 3}}.extract(sink);

  EXPECT_TRUE(sink.received == content + content);
  EXPECT_LT(read_bytes, archive.size() + (1 << 20));
}

RC_GTEST_PROP(Sharing, AnyMixOfRepeatsComesBackAndThreadsDoNotChangeTheBytes, ()) {
  Files files;
  for (int left = *rc::gen::inRange(1, 8); left > 0; --left) {
    std::string& content = files[std::to_string(left)];
    for (const int part :
         *rc::gen::resize(6, rc::gen::container<std::vector<int>>(rc::gen::resize(100, rc::gen::inRange(0, 5))))) {
      content += part == 0 ? std::string(2500, '\0') : noise(700 * part, part);
    }
  }

  WriterOptions options{.codec = "rle",
                        .threads = 1,
                        .block_bytes = 1024,
                        .solid = *rc::gen::arbitrary<bool>(),
                        .codecs = built_codecs()};
  const std::string piped = piped_archive_of(files, options);
  options.threads = 5;

  RC_ASSERT(piped_archive_of(files, options) == piped);
  RC_ASSERT(extract_archive(view_as_bytes(piped), Access::stream).files == files);
  RC_ASSERT(extract_archive(archive_of(files, options), Access::file).files == files);
}

}  // namespace
}  // namespace coffret::test
