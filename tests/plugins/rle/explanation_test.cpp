#include "plugins/rle/rle_codec.hpp"
#include "support/sample_data.hpp"

#include <gmock/gmock.h>

#include <algorithm>

namespace coffret::test {
namespace {

using testing::HasSubstr;

std::string explained(std::string_view input, const CoderOptions& options = {}) {
  return explain(rle_codec(), view_as_bytes(input), options);
}

TEST(Explanation, ShowsEveryRun) {
  EXPECT_THAT(explained("aaaabccbbb"), HasSubstr("4 runs:\n  (a,4) (b,1) (c,2) (b,3)\n"));
}

TEST(Explanation, ShowsTheSequencesOfTheSpecsExample) {
  EXPECT_THAT(explained("aaaabccbbbaaaaa" + std::string(200, 'z') + "!"),
              HasSubstr("4 sequences:\n"
                        "  4 x \"a\" from the palette\n"
                        "  6 literals \"bccbbb\", then 5 x \"a\" from the palette\n"
                        "  1 literal \"z\", then 199 x \"z\"\n"
                        "  1 literal \"!\"\n\n"
                        "216 bytes in, 19 bytes out.\n"));
}

TEST(Explanation, ShowsWideElementsAndTheTail) {
  const std::string text = explained("\r\n\r\n\r\n\r\n\r\n\r\n\r\n!");
  EXPECT_THAT(text, HasSubstr("Width    2 bytes\n"));
  EXPECT_THAT(text, HasSubstr("(\\x0d\\x0a,7)\n"));
  EXPECT_THAT(text, HasSubstr("The tail \"!\""));
}

TEST(Explanation, SaysWhetherTheDictionaryServed) {
  const CoderOptions options{.dictionary = Dictionary::parse_text(rle_codec(), "width 1 value 2d")};
  EXPECT_THAT(explained("x----", options), HasSubstr("the dictionary's"));
  EXPECT_THAT(explained("abababababababab", options), HasSubstr("the block's own"));
}

TEST(Explanation, CopesWithNoInput) {
  EXPECT_THAT(explained(""), HasSubstr("0 bytes in, 1 byte out"));
}

TEST(Explanation, StaysShortAndPrintable) {
  for (const std::size_t width_bytes : {1, 8}) {
    const std::string text = explain(rle_codec(), run_bytes(300'000, 1, width_bytes));
    EXPECT_LT(std::count(text.begin(), text.end(), '\n'), 320);
    EXPECT_TRUE(std::all_of(text.begin(), text.end(), [](char c) { return c == '\n' || (c >= ' ' && c <= '~'); }));
  }
}

TEST(DictionaryTable, ShowsTheWidthAndTheValues) {
  EXPECT_EQ(Dictionary::parse_text(rle_codec(), "width 2 value 6162 value 00ff").table(),
            "Width    2 bytes\nPalette  \"ab\" \"\\x00\\xff\"\n");
}

}  // namespace
}  // namespace coffret::test
