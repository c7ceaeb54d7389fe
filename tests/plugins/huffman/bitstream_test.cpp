// Blocks written by hand from huffman.md. Every field reads lowest bit first.
#include "plugins/huffman/emulated_coder.hpp"
#include "plugins/huffman/huffman_codec.hpp"
#include "support/errors.hpp"
#include "support/sample_data.hpp"

#include <optional>

namespace coffret::test {
namespace {

constexpr std::size_t segment_bytes = 32'768;

/// Mode 1; longest 3; Rice parameter 0; a to d with lengths 1 3 3 3; r with length 3.
const std::string abracadabra_table = "10 11000 00  0000001 010001  001 00  001 1 1 1  0001 101  1  1 ";

/// Mode 1; longest 0; the lone symbol 'z'.
const std::string only_z = "10 00000 01011110 ";

void expect_decodes(const Bytes& block, const Bytes& expected, const std::optional<Dictionary>& dictionary = {}) {
  for (const CpuLevel level : {CpuLevel::portable, CpuLevel::avx2, CpuLevel::avx512}) {
    Bytes output(expected.size());
    Coder{huffman_codec(), {.dictionary = dictionary, .max_cpu_level = level}}.decode(block, output);
    EXPECT_TRUE(output == expected) << name_of(level);
  }

  EXPECT_TRUE(EmulatedCoder{dictionary}.decode(block, expected.size()) == expected) << "emulated AVX-512";
}

void expect_codes_both_ways(const Bytes& block, const Bytes& input, const std::optional<Dictionary>& dictionary = {}) {
  EXPECT_EQ(Coder(huffman_codec(), {.dictionary = dictionary}).encode(input), block);
  expect_decodes(block, input, dictionary);
}

testing::AssertionResult rejects_block(const std::string& digits, std::size_t decoded_bytes, std::string_view phrase) {
  Bytes output(decoded_bytes);
  return fails_with(ErrorCode::damaged, phrase, [&] { Coder{huffman_codec()}.decode(stream_of(digits), output); });
}

TEST(Bitstream, MatchesTheWorkedExample) {
  const Bytes block{0x0d, 0x80, 0x22, 0xe1, 0xb1, 0x5b, 0x8d, 0x93, 0x01};

  EXPECT_EQ(stream_of(abracadabra_table + "01101010110  00 11 10 01 00 11"), block);
  expect_codes_both_ways(block, bytes_of("abracadabra"));
}

TEST(Bitstream, IsEmptyForNoInput) {
  expect_codes_both_ways({}, {});
}

TEST(Bitstream, StoresWhatATableWouldGrow) {
  expect_codes_both_ways({0, 'h', 'i'}, bytes_of("hi"));
}

TEST(Bitstream, SpendsNoBitsOnALoneSymbol) {
  expect_codes_both_ways(stream_of(only_z + "01 01"), Bytes(2 * segment_bytes + 1, 'z'));
}

TEST(Bitstream, PutsTheZeroSideBeforeTheOneSide) {
  // The root, its 0 side, the bundle of x and r, and the bundle of c and i.
  const Bytes block = stream_of("11  00001110  01010  01  010");
  expect_codes_both_ways(block, bytes_of("exercice"), tree_from_text(exercice_tree));
}

TEST(Bitstream, HasNothingForANodeThatNoSymbolReaches) {
  expect_codes_both_ways(stream_of("11  111  010"), bytes_of("cic"), tree_from_text(exercice_tree));
}

TEST(Bitstream, ReadsLengthsWithARiceParameter) {
  // Parameter 1. Bytes 0 to 3 fall short of 3 bits by 0, 2, 1 and 0, which gives 1=0 2=10 0=110 3=111.
  expect_decodes(stream_of("10 11000 10  1  001 00  1 0  01 0  1 1  1 0   1011  101  01"), {0, 1, 2, 3});
}

TEST(Bitstream, ForksAboveBundlesOfSixBits) {
  // All 256 bytes with length 8, so two levels of forks. 0xc1 is 11 000001 and 0x42 is 01 000010.
  const std::string table = "10 00010 00  1  000000001 00000000 " + std::string(256, '1');
  expect_decodes(stream_of(table + " 10  1 010000  1 100000"), {0xc1, 0x42});
}

TEST(Bitstream, KeepsATableAcrossOtherSegments) {
  Bytes expected(segment_bytes, 'z');
  expected.resize(2 * segment_bytes, 0xff);
  expected.resize(3 * segment_bytes, 'd');
  expected.push_back('z');

  const std::string stored = "00 0000000 " + std::string(8 * segment_bytes, '1');
  expect_decodes(stream_of(only_z + stored + " 11 01"), expected, tree_from_text("*d"));
}

TEST(Bitstream, DecodesAWholeSegmentOfTheLongestCode) {
  Bytes block(64 * segment_bytes / 8, 0xff);
  block.push_back(0b11);
  expect_decodes(block, Bytes(segment_bytes, 64), tree_from_text(chain_tree(64)));
}

TEST(Rejects, ABlockThatEndsEarly) {
  EXPECT_TRUE(rejects_block("", 1, "truncated"));
  EXPECT_TRUE(rejects_block("00 000000 11111111", 2, "truncated"));
  EXPECT_TRUE(rejects_block("10 11000 00", 1, "truncated"));
  EXPECT_TRUE(rejects_block(abracadabra_table + "011010", 11, "truncated"));
  EXPECT_TRUE(rejects_block(abracadabra_table + "01101010110 00 1", 11, "truncated"));
}

TEST(Rejects, BytesAfterTheLastSegment) {
  EXPECT_TRUE(rejects_block(only_z + "0 00000000", 5, "after the last segment"));
  EXPECT_TRUE(rejects_block("00000000", 0, "after the last segment"));
}

TEST(Rejects, PaddingThatIsNotZero) {
  EXPECT_TRUE(rejects_block(only_z + "1", 5, "padding"));
  EXPECT_TRUE(rejects_block("00 000001 11111111", 1, "padding"));
}

TEST(Rejects, ReuseOfATableBeforeTheFirst) {
  EXPECT_TRUE(rejects_block("01", 1, "none came before"));
}

TEST(Rejects, ReuseOfAnEarlierBlocksTable) {
  Coder coder{huffman_codec()};
  Bytes output(1);
  coder.decode(stream_of(only_z), output);

  EXPECT_TRUE(fails_with(ErrorCode::damaged, "none came before", [&] { coder.decode(stream_of("01"), output); }));
}

TEST(Rejects, ADictionarySegmentWithoutADictionary) {
  EXPECT_TRUE(rejects_block("11 111 010", 3, "needs a dictionary"));
}

TEST(Rejects, ATableThatRunsPastTheLastSymbol) {
  EXPECT_TRUE(rejects_block("10 10000 00  000000001 00000000  01 0  1 1", 1, "past symbol 255"));
  EXPECT_TRUE(rejects_block("10 10000 00 " + std::string(80, '0') + std::string(80, '1'), 1, "past symbol 255"));
}

TEST(Rejects, ATableThatLeavesCodesFree) {
  // Symbol 255 alone has length 1, so another range must follow.
  EXPECT_TRUE(rejects_block("10 10000 00  000000001 00000000  1  1   1 1 1", 1, "past symbol 255"));
}

TEST(Rejects, ATableWithALengthOfZero) {
  EXPECT_TRUE(rejects_block("10 10000 00  1  1  01", 1, "length below 1"));
}

TEST(Rejects, ATableWithTooManyCodes) {
  EXPECT_TRUE(rejects_block("10 10000 00  1  01 1  1 1 1", 1, "more codes"));
}

}  // namespace
}  // namespace coffret::test
