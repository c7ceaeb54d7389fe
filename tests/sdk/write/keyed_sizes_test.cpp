// What the sizes of an encrypted archive's frames, which are in clear, tell of a file that the observer has.
#include "sdk/support/archives.hpp"
#include "support/scratch_directory.hpp"
#include "write/cut_rule.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <set>

namespace coffret::test {
namespace {

using format::FrameType;
using Sizes = std::vector<std::uint64_t>;

constexpr std::size_t keyed_block_bytes = 1 << 20;

WriterOptions encrypting(bool deduplicate = true) {
  return {.codec = "stored",
          .block_bytes = keyed_block_bytes,
          .deduplicate = deduplicate,
          .passphrase = "p",
          .key_cost = {1, 8},
          .codecs = built_codecs()};
}

Sizes sizes_of(ByteView archive, FrameType type, std::uint32_t format::FrameHeader::*size) {
  Sizes sizes;
  for (const format::FrameHeader& header : frames_of(archive)) {
    if (header.type == type) {
      sizes.push_back(header.*size);
    }
  }
  return sizes;
}

/// Where in the content each block but the last one ends.
std::set<std::uint64_t> block_ends(ByteView archive) {
  Sizes sizes = sizes_of(archive, FrameType::block, &format::FrameHeader::decoded_bytes);
  std::partial_sum(sizes.begin(), sizes.end(), sizes.begin());
  return {sizes.begin(), std::prev(sizes.end())};
}

template <class Numbers>
std::size_t count_common(const Numbers& left, const Numbers& right) {
  return std::ranges::count_if(left, [&](std::uint64_t number) { return std::ranges::count(right, number) > 0; });
}

// Keys are random, so these tests leave room for a chance of about one in ten thousand to come up once, but not twice.

TEST(KeyedSizes, OneFileHasOtherBlockSizesUnderEachKey) {
  const Files files{{"known", noise(6 << 20)}};
  for (const bool deduplicate : {true, false}) {
    const Bytes first = archive_of(files, encrypting(deduplicate));
    const Bytes second = archive_of(files, encrypting(deduplicate));

    for (const auto size : {&format::FrameHeader::stored_bytes, &format::FrameHeader::decoded_bytes}) {
      const Sizes sizes = sizes_of(first, FrameType::block, size);
      EXPECT_GE(sizes.size(), 6U);
      EXPECT_LE(count_common(sizes, sizes_of(second, FrameType::block, size)), 1U);
    }
    EXPECT_TRUE(string_of(Reader{first, {.passphrase = "p", .codecs = built_codecs()}}.read("known")) ==
                files.at("known"));
  }
}

TEST(KeyedSizes, BlocksEndNeitherBetweenChunksNorBetweenFiles) {
  const std::string content = noise(6 << 20);
  std::set<std::uint64_t> cuts;
  std::uint64_t end = 0;
  for (const write::Chunk& chunk :
       write::CutRule{keyed_block_bytes, true, std::make_shared<codec::Classifier>(codec::CodingPlan{})}.chunks(
           view_as_bytes(content), content.size())) {
    cuts.insert(end += chunk.bytes.size());
  }

  const std::set<std::uint64_t> plain =
      block_ends(archive_of({{"known", content}}, {.codec = "stored", .block_bytes = keyed_block_bytes}));
  EXPECT_EQ(count_common(plain, cuts), plain.size());
  EXPECT_LE(count_common(block_ends(archive_of({{"known", content}}, encrypting())), cuts), 1U);

  constexpr std::size_t file_bytes = 10'000;
  const std::set<std::uint64_t> ends = block_ends(archive_of(numbered_files(500, file_bytes), encrypting()));
  EXPECT_GE(ends.size(), 4U);
  EXPECT_EQ(std::ranges::count_if(ends, [](std::uint64_t each) { return each % file_bytes == 0; }), 0);
}

TEST(KeyedSizes, SizeOfTheCatalogDoesNotGiveTheNumberOfChunks) {
  const Files files{{"known", noise(500'000)}};
  std::set<std::uint64_t> sizes;
  for (int round = 0; round < 8; ++round) {
    sizes.insert(sizes_of(archive_of(files, encrypting()), FrameType::catalog, &format::FrameHeader::stored_bytes)[0]);
  }
  EXPECT_GT(*sizes.rbegin() - *sizes.begin(), 21U);
}

TEST(KeyedSizes, ChunksThatWereSplitAreSharedAllTheSame) {
  const ScratchDirectory scratch;
  const std::string content = noise(6 << 20);
  const std::size_t first_bytes =
      std::filesystem::file_size(scratch.write("a.cft", archive_of({{"a", content}, {"b", "x"}}, encrypting())));

  Writer writer = Writer::append(scratch / "a.cft", encrypting());
  writer.add_bytes("renamed", content);
  const WriteSummary summary = writer.close();

  EXPECT_EQ(summary.shared_bytes, content.size());
  EXPECT_LT(summary.archive_bytes - first_bytes, 20'000U);
}

}  // namespace
}  // namespace coffret::test
