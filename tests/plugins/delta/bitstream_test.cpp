// The decoder against blocks that were worked out by hand from delta.md.
#include "plugins/delta/delta_codec.hpp"
#include "support/errors.hpp"
#include "support/sample_data.hpp"

namespace coffret::test {
namespace {

testing::AssertionResult rejects_header(const Bytes& header, std::string_view phrase) {
  return fails_with(ErrorCode::damaged, phrase, [&] { undo_delta(concatenated({header, Bytes(8)}), 8); });
}

TEST(Bitstream, MatchesTheWorkedExample) {
  EXPECT_EQ(undo_delta({1, 1, 4, 2, 0x09, '<', 0x61, 2, 0xff, 2, 0x30, 0, 0, 1, '>'}, 10), bytes_of("<a0c0b0d1>"));
}

TEST(Bitstream, OfAnEmptyBlockIsOneByte) {
  EXPECT_EQ(Coder{delta_codec()}.encode({}), Bytes{0});
  EXPECT_EQ(undo_delta({0}, 0), Bytes{});
}

TEST(Bitstream, HasUnsignedDigitsForOrderZeroAndSignedOnesAbove) {
  EXPECT_EQ(undo_delta({1, 0, 1, 2, 0x01, 0x80, 0x01}, 2), (Bytes{0x80, 0x01}));
  EXPECT_EQ(undo_delta({1, 0, 1, 2, 0x09, 0x80, 0x01}, 2), (Bytes{0x80, 0x00}));
}

TEST(Bitstream, SumsTwiceForOrderTwo) {
  EXPECT_EQ(undo_delta({1, 0, 5, 1, 0x10, 1, 2, 2, 2, 2}, 5), (Bytes{1, 4, 9, 16, 25}));
}

TEST(Bitstream, StoresTheLowestDigitOfABigEndianNumberFirst) {
  EXPECT_EQ(undo_delta({1, 0, 2, 3, 0x2a, 0xff, 1, 0, 0, 7, 0}, 6), (Bytes{6, 0xff, 0xff, 7, 0, 0}));
}

TEST(Bitstream, WrapsAroundInSixtyFourBits) {
  const Bytes block = concatenated({{1, 0, 2, 8, 0x0f, 0xff, 1}, Bytes(14)});
  EXPECT_EQ(undo_delta(block, 16), concatenated({Bytes(8, 0xff), Bytes(8)}));
}

TEST(Bitstream, AddsTheDecodedFieldBeforeARelativeOne) {
  EXPECT_EQ(undo_delta({1, 0, 2, 3, 0x08, 0x48, 0x40, 10, 5, 1, 1, 100, 200}, 6), (Bytes{10, 11, 111, 15, 17, 217}));
}

TEST(Bitstream, CountsAGapFromTheTableBeforeAndStartsEachTableAfresh) {
  EXPECT_EQ(undo_delta({2, 0, 2, 1, 0x08, 1, 2, 1, 0x08, 5, 1, 9, 5, 1}, 5), (Bytes{5, 6, 9, 5, 6}));
}

TEST(CorruptHeader, HasATableThatIsEmptyOrOutsideTheBlock) {
  EXPECT_TRUE(rejects_header({1, 0, 0, 1, 0}, "empty"));
  EXPECT_TRUE(rejects_header({1, 0, 1, 0}, "empty"));
  EXPECT_TRUE(rejects_header({1, 1, 4, 2, 1}, "passes the end of the block"));
  EXPECT_TRUE(rejects_header({2, 0, 8, 1, 0, 0, 1, 1, 0}, "passes the end of the block"));
  EXPECT_TRUE(rejects_header({1, 0, 0xff, 0xff, 0xff, 0xff, 0x7f, 0xff}, "passes the end of the block"));
}

TEST(CorruptHeader, HasABadField) {
  EXPECT_TRUE(rejects_header({1, 0, 1, 1, 0x18}, "unknown kind"));
  EXPECT_TRUE(rejects_header({1, 0, 1, 1, 0x80}, "unknown kind"));
  EXPECT_TRUE(rejects_header({1, 0, 1, 3, 1, 1}, "end of its record"));
  EXPECT_TRUE(rejects_header({1, 0, 1, 1, 0x40}, "relative"));
  EXPECT_TRUE(rejects_header({1, 0, 1, 3, 0x00, 0x41}, "relative"));
}

TEST(CorruptHeader, HasTheWrongLength) {
  EXPECT_TRUE(rejects_header({}, "shorter"));
  EXPECT_TRUE(rejects_header({2, 0, 1, 1, 0}, "shorter"));
  EXPECT_TRUE(rejects_header({0, 0}, "longer than its header"));
  EXPECT_TRUE(rejects_header({0x80, 0}, "a number"));
  EXPECT_TRUE(rejects_header({0x80, 0x80, 0x80, 0x80, 0x80, 1}, "a number"));
}

}  // namespace
}  // namespace coffret::test
