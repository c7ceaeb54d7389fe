#include "plugins/rle/rle_codec.hpp"
#include "support/errors.hpp"
#include "support/sample_data.hpp"

namespace coffret::test {
namespace {

Bytes encode_block(const Bytes& input, const std::string& width = "auto") {
  return Coder{rle_codec(), {.options = {{"width", width}}}}.encode(input);
}

Bytes decode_block(const Bytes& block, std::size_t decoded_bytes) {
  Bytes output(decoded_bytes);
  Coder{rle_codec()}.decode(block, output);
  return output;
}

testing::AssertionResult rejects_block(const Bytes& block, std::size_t decoded_bytes, std::string_view phrase) {
  return fails_with(ErrorCode::damaged, phrase, [&] { decode_block(block, decoded_bytes); });
}

void expect_coded_as(const Bytes& input, const Bytes& block) {
  EXPECT_EQ(encode_block(input), block);
  EXPECT_EQ(decode_block(block, input.size()), input);
}

TEST(Block, MatchesTheWorkedExample) {
  expect_coded_as(bytes_of("aaaabccbbbaaaaa" + std::string(200, 'z') + "!"),
                  {0x04, 'a', 0x00, 0x42, 0x86, 0x42, 'b', 'c', 'c', 'b', 'b', 'b', 0x81, 0x3f, 0x48, 'z', 1, 0, '!'});
}

TEST(Block, IsOneByteWhenEmpty) {
  expect_coded_as({}, {0x00});
}

TEST(Block, EndsWithTheBytesThatFillNoElement) {
  expect_coded_as(bytes_of("abcdabcdabcdab"), {0x02, 0x01, 0x01, 'a', 'b', 'c', 'd', 'a', 'b'});
}

TEST(Block, ExtendsACountFrom127) {
  expect_coded_as(Bytes(1 + 126, 'a'), {0x00, 0x01, 0x3f, 'a'});
  expect_coded_as(Bytes(1 + 127, 'a'), {0x00, 0x81, 0x3f, 0x00, 'a'});
  expect_coded_as(Bytes(1 + 127 + 128, 'a'), {0x00, 0x81, 0x3f, 0x80, 0x01, 'a'});
}

TEST(Block, GrowsByAtMostEightBytesWithoutRuns) {
  Bytes counting(300'000);
  std::generate(counting.begin(), counting.end(), [next = std::uint8_t{0}]() mutable { return next++; });
  EXPECT_LE(encode_block(counting).size(), counting.size() + 8);
}

TEST(Block, GetsTheWidthOfItsRuns) {
  for (const unsigned width_log : {0, 1, 2, 3}) {
    for (const std::size_t size : {3000, 500'001}) {
      EXPECT_EQ(encode_block(run_bytes(size, 1, std::size_t{1} << width_log)).at(0) & 3U, width_log) << size;
    }
  }
}

TEST(Block, GetsTheWidthThatTheOptionDemands) {
  EXPECT_EQ(encode_block(bytes_of("aaaaaaaa"), "2"), (Bytes{0x01, 0x81, 0x01, 'a', 'a'}));
}

TEST(Block, IsRejectedWithItsFaultNamed) {
  EXPECT_TRUE(rejects_block({}, 0, "palette is missing"));
  EXPECT_TRUE(rejects_block({0x20}, 0, "reserved bit"));
  EXPECT_TRUE(rejects_block({0x05, 'a'}, 0, "palette is cut short"));
  EXPECT_TRUE(rejects_block({0x10}, 0, "needs a dictionary"));
  EXPECT_TRUE(rejects_block({0x00, 0x02, 0x00, 'a'}, 2, "block is cut short"));
  EXPECT_TRUE(rejects_block({0x00, 0x01, 0x01, 'a'}, 2, "goes past"));
  EXPECT_TRUE(rejects_block({0x00, 0x01, 0x00, 'a', 'b'}, 1, "bytes follow"));
  EXPECT_TRUE(rejects_block({0x00, 0x7f, 0x00, 0x80, 0x80, 0x80, 0x80, 0x80, 0x00}, 127, "longer than five"));
}

TEST(Block, IsRejectedForAMissingSourceByTheKernelToo) {
  for (const std::size_t size : {4, 4000}) {
    for (Bytes block : {Bytes{0x00, 0x00, 0x02}, Bytes{0x04, 'a', 0x00, 0x82}}) {
      // More input, all of it valid: sequences of one literal.
      for (std::size_t count = 4; count < size; ++count) {
        block.insert(block.end(), {0x01, 0x00, 'x'});
      }
      EXPECT_TRUE(rejects_block(block, size, "not there"));
    }
  }
}

}  // namespace
}  // namespace coffret::test
