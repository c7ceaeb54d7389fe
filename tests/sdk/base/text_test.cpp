#include <coffret/text.hpp>

#include <gtest/gtest.h>

namespace coffret::test {
namespace {

TEST(Printable, LeavesOrdinaryNamesAlone) {
  EXPECT_EQ(printable("docs/read me.txt"), "docs/read me.txt");
  EXPECT_EQ(printable("caf\u00e9/\u65e5\U0001F600"), "caf\u00e9/\u65e5\U0001F600");
}

TEST(Printable, EscapesWhatATerminalActsOn) {
  EXPECT_EQ(printable("a\nb\tc\rd\x1b[2J\x7f"), R"(a\nb\tc\rd\x1b[2J\x7f)");
  EXPECT_EQ(printable("\xc2\x9b"), R"(\xc2\x9b)");
  EXPECT_EQ(printable(std::string{'\xe2', '\x80', '\xae'}), R"(\xe2\x80\xae)");
}

TEST(Printable, TellsAnEscapeFromItsSpelling) {
  EXPECT_EQ(printable("\\n"), R"(\\n)");
}

TEST(Printable, EscapesWhatIsNotUtf8) {
  const std::pair<std::string_view, std::string_view> cases[] = {
      {"\xe9", R"(\xe9)"},
      {"\xc0\xaf", R"(\xc0\xaf)"},                  // overlong
      {"\xe0\x80\xaf", R"(\xe0\x80\xaf)"},          // overlong
      {"\xed\xa0\x80", R"(\xed\xa0\x80)"},          // a surrogate
      {"\xf4\x90\x80\x80", R"(\xf4\x90\x80\x80)"},  // past U+10FFFF
      {"\xe6\x97", R"(\xe6\x97)"},                  // cut short
  };

  for (const auto& [name, shown] : cases) {
    EXPECT_EQ(printable(name), shown);
    EXPECT_FALSE(is_valid_utf8(name)) << shown;
  }
  EXPECT_TRUE(is_valid_utf8("\xf4\x8f\xbf\xbf"));
}

}  // namespace
}  // namespace coffret::test
