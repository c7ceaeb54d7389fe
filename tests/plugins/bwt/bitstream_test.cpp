// The blocks here follow format-spec/bwt.md. Their coded bits come from an encoder made of the second reader's models.
#include "plugins/bwt/bwt_codec.hpp"
#include "support/errors.hpp"
#include "support/sample_data.hpp"

namespace coffret::test {
namespace {

const std::string banana_runs = "fffbae4d549c941f2571571739eda8aa";

Bytes from_hex(std::string digits) {
  std::erase(digits, ' ');

  Bytes bytes;
  for (std::size_t position = 0; position < digits.size(); position += 2) {
    bytes.push_back(static_cast<std::uint8_t>(std::stoi(digits.substr(position, 2), nullptr, 16)));
  }
  return bytes;
}

testing::AssertionResult rejects(const std::string& hex, std::size_t decoded_bytes, std::string_view phrase) {
  return fails_with(ErrorCode::damaged, phrase, [&] { decode_block(from_hex(hex), decoded_bytes); });
}

TEST(Bitstream, DecodesBananaWithEitherModel) {
  EXPECT_EQ(decode_block(from_hex("01 00 00 06 04" + banana_runs), 6), bytes_of("banana"));
  EXPECT_EQ(decode_block(from_hex("02 00 00 06 04 fffffffd5e6285e1cc2d10a79dafdb34430e8d80"), 6), bytes_of("banana"));
}

TEST(Bitstream, DecodesTwoChainsInAnotherAlphabet) {
  EXPECT_EQ(decode_block(from_hex("01 00 026e62 04 0301 fffbae37965fe64a909ba65ddb765652"), 6), bytes_of("banana"));
}

TEST(Bitstream, DecodesTheExampleOfARepeat) {
  EXPECT_EQ(decode_block(from_hex("00 9301 61626321 3812ce8a47ff8000"), 151),
            joined({repeated("abc", 50), bytes_of("!")}));
}

TEST(Bitstream, KeepsTheDistanceOfTheRepeatBefore) {
  EXPECT_EQ(decode_block(from_hex("00 41 61626321 3b3beb9f40f32516"), 69),
            joined({repeated("abc", 12), repeated("!bc", 11)}));
}

TEST(Bitstream, CodesAFirstRunOfZerosAsRank256) {
  const Bytes block = from_hex("01 00 00 28 28 fffba41c5aa797a66e7522e0");

  EXPECT_EQ(encode_block(Bytes(40)), block);
  EXPECT_EQ(decode_block(block, 40), Bytes(40));
}

TEST(Bitstream, StoresWhatSortingWouldNotShrink) {
  EXPECT_EQ(encode_block({}), from_hex("00 00"));
  EXPECT_EQ(encode_block(bytes_of("banana")), from_hex("00 00 62616e616e61"));
}

TEST(Bitstream, RejectsFieldsOutOfRange) {
  EXPECT_TRUE(rejects("03 00", 0, "method is unknown"));
  EXPECT_TRUE(rejects("00 07", 6, "repeated bytes is out of range"));
  EXPECT_TRUE(rejects("00 8000", 0, "shortest form"));
  EXPECT_TRUE(rejects("00 808080808001", 0, "more than five bytes"));
  EXPECT_TRUE(rejects("01 00 026161 06 04" + banana_runs, 6, "a byte twice"));
  EXPECT_TRUE(rejects("01 00 00 00", 0, "length of the chains"));
  EXPECT_TRUE(rejects("01 00 00 07 04" + banana_runs, 6, "length of the chains"));
  EXPECT_TRUE(rejects("01 00 00 01", 65, "length of the chains"));
  EXPECT_TRUE(rejects("01 00 00 06 00" + banana_runs, 6, "first row"));
  EXPECT_TRUE(rejects("01 00 00 06 07" + banana_runs, 6, "first row"));
}

TEST(Bitstream, RejectsBadRuns) {
  EXPECT_TRUE(rejects("01 00 00 04 04 ffffffffffffffff", 4, "eight bytes of 0xff"));
  EXPECT_TRUE(rejects("01 00 00 01 01 fffba4136460647c", 1, "above 256"));
  EXPECT_TRUE(rejects("01 00 00 04 04 fffbae311ad74d3e", 4, "past the end"));
  EXPECT_TRUE(rejects("01 00 00 04 04 fffbae322e784d3f", 4, "do not end"));
}

TEST(Bitstream, RejectsAColumnThatIsNoTransform) {
  // From row 1, the column "aaaa" reaches the end of the text after one byte, and every second byte from then on.
  EXPECT_TRUE(rejects("01 00 00 04 01 fffbae322e784d3e", 4, "do not join"));
  EXPECT_TRUE(rejects("01 00 00 05 01 fffbae311ad74d3e", 5, "do not join"));
  EXPECT_TRUE(rejects("01 00 00 04 0401" + banana_runs, 6, "do not join"));
}

TEST(Bitstream, RejectsRepeatsThatDoNotFit) {
  EXPECT_TRUE(rejects("00 9201 61626321 3812ce8a47ff8000", 150, "does not fit"));
  EXPECT_TRUE(rejects("00 9301 61626321 2812ce8a47ff8000", 151, "does not fit"));
  EXPECT_TRUE(rejects("00 9301 61626321 3812cc8fcfff8000", 151, "before the block"));
}

TEST(Bitstream, RejectsMissingAndTrailingBytes) {
  const Bytes text = text_bytes(300);

  for (const Bytes& input : {text, joined({text, text}), random_bytes(40), repeated("abc", 60)}) {
    const Bytes block = encode_block(input);
    for (std::size_t size = 0; size < block.size(); ++size) {
      EXPECT_TRUE(fails_with(ErrorCode::damaged, "ends", [&] { decode_block({block.data(), size}, input.size()); }));
    }
    EXPECT_TRUE(fails_with(ErrorCode::damaged, "bytes follow", [&] {
      decode_block(joined({block, {0}}), input.size());
    }));
  }
}

TEST(Bitstream, RejectsAFlippedBitInAnyByteOfASortedBlock) {
  const Bytes input = text_bytes(300);

  for (const int level : {default_level, max_level}) {
    const Bytes block = encode_block(input, level);
    for (std::size_t position = 0; position < block.size(); ++position) {
      Bytes damaged = block;
      damaged[position] ^= static_cast<std::uint8_t>(1 << position % 8);
      EXPECT_TRUE(fails_with(ErrorCode::damaged, "", [&] { decode_block(damaged, input.size()); })) << position;
    }
  }
}

}  // namespace
}  // namespace coffret::test
