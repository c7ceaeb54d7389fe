#include "plugins/bwt/bwt_codec.hpp"
#include "support/sample_data.hpp"

#include <gmock/gmock.h>

namespace coffret::test {
namespace {

using testing::HasSubstr;

TEST(Explanation, ShowsTheRotationsTheColumnAndTheRuns) {
  const std::string text = explain(bwt_codec(), bytes_of("banana"));

  EXPECT_THAT(text, HasSubstr("    0  $banana\n"
                              "    1  a$banan\n"
                              "    2  ana$ban\n"
                              "    3  anana$b\n"
                              "    4  banana$\n"
                              "    5  na$bana\n"
                              "    6  nana$ba\n"));
  EXPECT_THAT(text, HasSubstr("\n  annb$aa\n"));
  EXPECT_THAT(text, HasSubstr("     'a'    97       1\n"
                              "     'n'   110       2\n"
                              "     'b'    99       1\n"
                              "     'a'     2       2\n"));
  EXPECT_THAT(text, HasSubstr("6 bytes in, 8 bytes out. Coding would save nothing"));
}

TEST(Explanation, KeepsBytesApartFromTheEndMark) {
  EXPECT_THAT(explain(bwt_codec(), bytes_of("$\xff\n")), HasSubstr("    0  $\\x24\\xff\\n\n"));
}

TEST(Explanation, SummarizesALongInput) {
  const Bytes input = joined({random_bytes(1000), random_bytes(1000)});
  const std::string text = explain(bwt_codec(), input);

  EXPECT_THAT(text, HasSubstr("1000 bytes, in 1 long repeat.\nSorted: 1000 bytes.\n"));
  EXPECT_THAT(text, HasSubstr("2000 bytes in, " + std::to_string(encode_block(input).size()) + " bytes out.\n"));
}

TEST(Explanation, CountsTheRunsOfALongInputByRankAndByLength) {
  // The column is 40 times b, and then 40 times a.
  const std::string text = explain(bwt_codec(), repeated("ab", 40));

  EXPECT_THAT(text, HasSubstr("The last column has 2 runs"));
  EXPECT_THAT(text, HasSubstr("16 or more           2           2\n"));
}

TEST(Explanation, SaysThatThereIsNothingToSort) {
  EXPECT_THAT(explain(bwt_codec(), {}), HasSubstr("empty"));
}

}  // namespace
}  // namespace coffret::test
