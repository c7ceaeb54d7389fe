// Known answers, and blocks made by hand from lzw.md.
#include "lzw_codec.hpp"
#include "support/errors.hpp"
#include "support/sample_data.hpp"
#include "textbook.hpp"

#include <gtest/gtest.h>

namespace coffret::test {
namespace {

using textbook::block_of;

testing::AssertionResult is_rejected(const Bytes& block, std::size_t size, std::string_view cause) {
  return fails_with(ErrorCode::damaged, cause, [&] { lzw_decode(block, size); });
}

TEST(Bitstream, MatchesTheWorkedExample) {
  const Bytes block{0x04, 0x62, 0xc2, 0xc8, 0x01, 0x08, 0x27, 0x0c, 0xc1, 0x81};

  EXPECT_EQ(block_of({98, 97, 114, 256, 112, 97, 260, 259}), block);
  EXPECT_EQ(lzw_encode(bytes_of("barbapapabap")), block);
  EXPECT_EQ(lzw_decode(block, 12), bytes_of("barbapapabap"));
}

TEST(Bitstream, UsesACodeWhileItIsBeingDefined) {
  const Bytes block = block_of({97, 256, 257, 97});

  EXPECT_EQ(lzw_encode(bytes_of("aaaaaaa")), block);
  EXPECT_EQ(lzw_decode(block, 7), bytes_of("aaaaaaa"));
}

TEST(Bitstream, IsEmptyForAnEmptyBlock) {
  EXPECT_EQ(lzw_encode({}), Bytes{});
}

TEST(Bitstream, StoresWhatCodesWouldEnlarge) {
  EXPECT_EQ(lzw_encode(bytes_of("abc")), (Bytes{0x20, 'a', 'b', 'c'}));
}

TEST(Bitstream, StartsEachSegmentWithAFreshTable) {
  const Bytes block{0x80, 4,    0,    0,   0, 0x61, 0xc4, 0x00, 0x04,  // a, b, 256
                    0xa0, 1,    0,    0,   0, '-',                     // stored
                    0x07, 0x78, 0x00, 0x02};                           // x, 256

  EXPECT_EQ(lzw_decode(block, 8), bytes_of("abab-xxx"));
}

TEST(Bitstream, WidensAfter257Codes) {
  // 257 zeros of 9 bits end at bit 2313. The next code has 10 bits, so 512 sets bit 2322.
  Bytes block(1 + 291);
  block.front() = 0x01;
  block[1 + 2322 / 8] = 1 << 2322 % 8;

  EXPECT_EQ(lzw_decode(block, 259), Bytes(259));
}

TEST(Bitstream, DefinesTheLastCodeAndThenKeepsTheTable) {
  textbook::Codes codes(255, 'a');
  codes.insert(codes.end(), {'b', 511, 'c', 511, 510});
  const std::string text = std::string(255, 'a') + "b" + "bb" + "c" + "bb" + "ab";

  EXPECT_EQ(lzw_decode(block_of(codes, {9}), text.size()), bytes_of(text));
}

TEST(Rejection, UnknownSegmentType) {
  for (const std::uint8_t type : Bytes{0x08, 0x21, 0x30, 0x40, 0xa7, 0xb0}) {
    EXPECT_TRUE(is_rejected({type, 1, 0, 0, 0, 'a', 0x20, 'b'}, 2, "unknown segment type")) << int{type};
  }
}

TEST(Rejection, TruncatedHeader) {
  EXPECT_TRUE(is_rejected({0xa0, 1, 0, 0}, 1, "inside a segment header"));
}

TEST(Rejection, EmptySegment) {
  EXPECT_TRUE(is_rejected({0x20}, 0, "a segment is empty"));
  EXPECT_TRUE(is_rejected({0x80, 0, 0, 0, 0, 0x20, 'a'}, 1, "a segment is empty"));
}

TEST(Rejection, MissingLastSegment) {
  EXPECT_TRUE(is_rejected({0xa0, 1, 0, 0, 0, 'a'}, 1, "before its last segment"));
  EXPECT_TRUE(is_rejected({0xa0, 0xff, 0xff, 0xff, 0xff, 'a'}, 1, "before its last segment"));
}

TEST(Rejection, CodeThatIsNotDefinedYet) {
  for (const std::size_t size : {3, 1000}) {
    EXPECT_TRUE(is_rejected(block_of({256}), size, "code 256 is used before it is defined"));
    EXPECT_TRUE(is_rejected(block_of({97, 257}), size, "code 257 is used before it is defined"));
  }
}

TEST(Rejection, PaddingThatIsNotZeroOrIsAWholeByte) {
  EXPECT_EQ(lzw_decode(Bytes{0x00, 'a', 0x00}, 1), bytes_of("a"));
  EXPECT_TRUE(is_rejected({0x00, 'a', 0x80}, 1, "ends inside a code"));

  Bytes eight_codes = block_of(textbook::Codes(8, 'a'));
  eight_codes.push_back(0);
  EXPECT_TRUE(is_rejected(eight_codes, 8, "ends inside a code"));
}

TEST(Rejection, WrongDecodedSize) {
  EXPECT_TRUE(is_rejected(block_of({97, 256}), 2, "more bytes"));
  EXPECT_TRUE(is_rejected(block_of({97, 256}), 4, "fewer bytes"));
  EXPECT_TRUE(is_rejected({0x20, 'a', 'b'}, 1, "more bytes"));
  EXPECT_TRUE(is_rejected({}, 1, "fewer bytes"));
}

TEST(Rejection, PrimedSegmentWithoutADictionary) {
  EXPECT_TRUE(is_rejected({0x10, 'a', 0x00}, 1, "needs a dictionary"));
}

}  // namespace
}  // namespace coffret::test
