// The core's promises that whole blocks do not reach.
#include "lzw/parser.hpp"
#include "lzw/phrase_table.hpp"
#include "support/sample_data.hpp"
#include "textbook.hpp"

#include <gtest/gtest.h>

namespace coffret::test {
namespace {

TEST(Parser, GivesTheSameCodesHoweverTheInputIsSplit) {
  const Bytes input = text_bytes(5000);
  const textbook::Codes expected = textbook::encode(input, {9});
  lzw::Parser parser{{}, 9, lzw::unlimited_phrase_bytes};

  for (const std::size_t piece_bytes : {1, 2, 7, 5000}) {
    std::vector<lzw::Code> codes;
    parser.restart();
    for (ByteView rest = input; !rest.empty();) {
      rest = rest.subspan(parser.feed(rest.first(std::min(piece_bytes, rest.size())), codes));
    }
    parser.finish(codes);

    EXPECT_EQ(textbook::Codes(codes.begin(), codes.end()), expected) << piece_bytes;
  }
}

TEST(PhraseTable, LeavesOutAPhraseWithoutASlotAndConfusesNone) {
  // More phrases than slots stand in for crafted input.
  constexpr std::uint32_t count = 3000;
  lzw::PhraseTable table{9};
  for (std::uint32_t phrase = 0; phrase < count; ++phrase) {
    ASSERT_EQ(table.find_or_add(phrase % 500, phrase / 500, 256 + phrase), 256 + phrase);
  }

  std::uint32_t found = 0;
  for (std::uint32_t phrase = 0; phrase < count; ++phrase) {
    if (const auto code = table.find(phrase % 500, phrase / 500)) {
      EXPECT_EQ(*code, 256 + phrase);
      ++found;
    }
  }

  EXPECT_GE(found, 512);
  EXPECT_LT(found, count);
}

}  // namespace
}  // namespace coffret::test
