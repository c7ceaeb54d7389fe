// What the plugin shows people: the phrases of an input, and those of a dictionary.
#include "lzw_codec.hpp"
#include "support/sample_data.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace coffret::test {
namespace {

TEST(Explanation, ListsThePhrasesOfABlockWithTheirCodes) {
  EXPECT_EQ(explain(lzw_codec(), bytes_of("barbapapabap"), {}), R"( offset     code     bits  phrase        adds
      0                    (a fresh table of the bytes; new codes from 256)
      0       98        9  "b"           256 = "ba"
      1       97        9  "a"           257 = "ar"
      2      114        9  "r"           258 = "rb"
      3      256        9  "ba"          259 = "bap"
      5      112        9  "p"           260 = "pa"
      6       97        9  "a"           261 = "ap"
      7      260        9  "pa"          262 = "pab"
      9      259        9  "bap"
8 phrases from 1 table: 12 bytes in, 10 bytes out.
)");
}

TEST(Explanation, ListsTheControlCodesOfAStream) {
  const CoderOptions options{.options = {{"format", "gif"}, {"min-code-size", "2"}}};

  EXPECT_EQ(explain(lzw_codec(), Bytes(7, 1), options), R"( offset     code     bits  phrase        adds
      0        4        3  (clear)
      0        1        3  "\x01"        6 = "\x01\x01"
      1        6        3  "\x01\x01"    7 = "\x01\x01\x01"
      3        7        3  "\x01\x01\x01"  8 = "\x01\x01\x01\x01"
      6        1        4  "\x01"
      7        5        4  (end)
4 phrases from 1 table: 7 bytes in, 6 bytes out.
)");
}

TEST(Explanation, SpellsThePhrasesOfADictionary) {
  const CoderOptions options{.dictionary = Dictionary::parse_text(lzw_codec(), "\"the\"")};

  EXPECT_EQ(explain(lzw_codec(), bytes_of("the the t"), options), R"( offset     code     bits  phrase        adds
      0                    (a fresh table of the bytes and the dictionary; new codes from 258)
      0      257        9  "the"         258 = "the "
      3       32        9  " "           259 = " t"
      4      258        9  "the "        260 = "the t"
      8      116        9  "t"
4 phrases from 1 table: 9 bytes in, 6 bytes out.
)");
}

TEST(Explanation, SaysWhatIsStored) {
  EXPECT_EQ(explain(lzw_codec(), bytes_of("abc"), {}), R"( offset     code     bits  phrase        adds
      0                    (3 bytes stored, as codes would save nothing)
0 phrases from 0 tables, and 3 stored bytes: 3 bytes in, 4 bytes out.
)");
}

TEST(Explanation, OfALongInputIsShortButCountsAll) {
  // Each table has one "a" and then only "aa", and the first is full after 767 codes.
  const CoderOptions options{.options = {{"format", "compress"}, {"bits", "10"}, {"phrase", "2"}, {"reset", "full"}}};
  const std::string text = explain(lzw_codec(), Bytes(2000, 'a'), options);

  EXPECT_EQ(std::count(text.begin(), text.end(), '\n'), 1 + 200 + 2);
  EXPECT_NE(text.find("... and 802 more rows\n1001 phrases from 2 tables: 2000 bytes in"), std::string::npos) << text;
}

TEST(DictionaryTable, ListsEachPhraseWithItsPrefix) {
  EXPECT_EQ(Dictionary::parse_text(lzw_codec(), R"("th\n")").table(), R"(   code   prefix    bytes  phrase
    256      116        2  "th"
    257      256        3  "th\n"
2 phrases, the longest of 3 bytes. New phrases get codes from 258.
)");
}

}  // namespace
}  // namespace coffret::test
