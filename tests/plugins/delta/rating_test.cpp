#include "plugins/delta/delta_codec.hpp"
#include "support/sample_data.hpp"

#include <gtest/gtest.h>

#include <bit>

namespace coffret::test {
namespace {

int rating_of(const Bytes& content, std::size_t offset_bytes = 0) {
  return Coder{delta_codec()}.rate(ByteView{content}.subspan(offset_bytes));
}

TEST(Rating, NamesAFilterForSamples) {
  EXPECT_EQ(delta_codec().kind(), "fixed-width samples");
  EXPECT_TRUE(delta_codec().is_filter());
}

TEST(Rating, SuitsSamplesAndTablesFromAnyByte) {
  Bytes floats;
  for (const std::uint8_t noise : random_bytes(2000)) {
    append_number(floats, std::bit_cast<std::uint32_t>(20 + static_cast<float>(noise) / 77), 4);
  }

  for (const Bytes& content : {random_walk(5000, 1, 5), random_walk(5000, 2, 200), random_walk(5000, 3, 5000, true),
                               random_walk(5000, 8, 100'000), relocations(500), floats}) {
    for (std::size_t offset_bytes = 0; offset_bytes < 5; ++offset_bytes) {
      EXPECT_GE(rating_of(content, offset_bytes), COFFRET_PLUGIN_RATING_SUITS) << content.size();
    }
  }
}

TEST(Rating, IsZeroForNoiseConstantsAndShortSamples) {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    EXPECT_EQ(rating_of(random_bytes(4096, seed)), 0);
  }
  EXPECT_EQ(rating_of(Bytes(4096)), 0);
  EXPECT_EQ(rating_of(Bytes(4096, 0x90)), 0);
  EXPECT_EQ(rating_of(random_walk(100, 4, 100)), 0);
  EXPECT_EQ(rating_of({}), 0);
}

TEST(Rating, IsZeroForTextEvenInLinesOrCharactersOfOneWidth) {
  std::string lines;
  std::string digits;
  Bytes cyrillic;
  Bytes wide;
  for (const std::uint8_t choice : random_bytes(2048)) {
    lines += std::to_string(1000 + choice) + ",\n";
    digits += std::to_string(choice);
    append_number(cyrillic, 0xb0d0 + choice % 16 * 256, 2);
    append_number(wide, 'a' + choice % 26, 2);
  }

  for (const Bytes& text : {text_bytes(4096), bytes_of(lines), bytes_of(digits), cyrillic, wide}) {
    EXPECT_EQ(rating_of(text), 0);
    EXPECT_EQ(rating_of(text, 1), 0);
  }
}

TEST(Rating, IsZeroForInstructionsOfOneWidth) {
  // As on ARM64: the top byte is one of a few opcodes, and the others hold registers and small constants.
  const Bytes opcodes{0xf9, 0x91, 0xaa, 0x94, 0x54, 0xb9, 0x52, 0xf9};
  const Bytes choices = random_bytes(4096);

  Bytes code;
  for (std::size_t position = 0; position < choices.size(); position += 4) {
    code.insert(code.end(),
                {choices[position], static_cast<std::uint8_t>(choices[position + 1] & 0x7f),
                 static_cast<std::uint8_t>(choices[position + 2] & 0xd3), opcodes[choices[position + 3] % 8]});
  }
  EXPECT_EQ(rating_of(code), 0);
}

}  // namespace
}  // namespace coffret::test
