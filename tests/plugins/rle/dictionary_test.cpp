#include "plugins/rle/rle_codec.hpp"
#include "support/errors.hpp"
#include "support/sample_data.hpp"

namespace coffret::test {
namespace {

Dictionary train_on(std::string_view sample, const TrainingOptions& options = {}) {
  return Dictionary::train(rle_codec(), std::array{view_as_bytes(sample), view_as_bytes(sample)}, options);
}

Dictionary from_text(std::string_view text) {
  return Dictionary::parse_text(rle_codec(), text);
}

testing::AssertionResult rejects_text(std::string_view text, std::string_view phrase) {
  return fails_with(ErrorCode::damaged, phrase, [text] { from_text(text); });
}

TEST(Dictionary, LearnsTheThreeValuesThatRunMostOften) {
  EXPECT_EQ(train_on("zzzzzzzzzzzz cccc cccc cccc aaaa aaaa bbbb bbbb bbbb bbbb").text(),
            "width 1\nvalue 62\nvalue 63\nvalue 61\n");
}

TEST(Dictionary, LearnsTheWidth) {
  EXPECT_EQ(train_on("ababababab").serialize(), (Bytes{0x05, 'a', 'b'}));
  EXPECT_EQ(train_on("ababababab", {.options = {{"width", "4"}}}).text(), "width 4\nvalue 61626162\n");
}

TEST(Dictionary, SparesABlockItsPaletteAndItsRunValues) {
  Coder coder{rle_codec(), {.dictionary = from_text("width 1 value 2d value 20")}};
  EXPECT_EQ(coder.encode(bytes_of("x    ----")), (Bytes{0x10, 0x01, 0x82, 'x', 0x00, 0x42}));
}

TEST(Dictionary, IsLeftAsideByABlockThatItDoesNotSuit) {
  const Bytes input = run_bytes(5000, 1, 4);
  EXPECT_EQ(Coder(rle_codec(), {.dictionary = from_text("width 1 value 20")}).encode(input),
            Coder{rle_codec()}.encode(input));
}

TEST(Dictionary, YieldsToTheWidthOption) {
  Coder coder{rle_codec(), {.options = {{"width", "2"}}, .dictionary = from_text("width 1 value 61")}};
  EXPECT_EQ(coder.encode(bytes_of("aaaaaaaa")).at(0), 0x01);
}

TEST(Dictionary, MustBeOneWholePalette) {
  const auto rejects = [](const Bytes& bytes, std::string_view phrase) {
    return fails_with(ErrorCode::damaged, phrase, [&] { Dictionary::deserialize(rle_codec(), bytes); });
  };
  EXPECT_TRUE(rejects({0x10}, "reserved bit"));
  EXPECT_TRUE(rejects({0x04}, "cut short"));
  EXPECT_TRUE(rejects({0x04, 'a', 'b'}, "bytes follow"));
}

TEST(DictionaryText, ReadsTheSameWithCrlfAndBlankLines) {
  const Bytes expected{0x09, 0x00, 0x00, 0x0d, 0x0a};
  EXPECT_EQ(from_text("width 2\nvalue 0000\nvalue 0d0a\n").serialize(), expected);
  EXPECT_EQ(from_text("\r\nwidth\t2\r\n\r\n  value 0000 \r\nvalue 0D0A").serialize(), expected);
}

TEST(DictionaryText, IsRejectedWithItsFaultNamed) {
  EXPECT_TRUE(rejects_text("", "must start with \"width\""));
  EXPECT_TRUE(rejects_text("width 3", "1, 2, 4 or 8"));
  EXPECT_TRUE(rejects_text("width 1 colour 00", "not \"colour\""));
  EXPECT_TRUE(rejects_text("width 2 value 00", "not 4 hex digits"));
  EXPECT_TRUE(rejects_text("width 1 value 0g", "not 2 hex digits"));
  EXPECT_TRUE(rejects_text("width 1 value 00 value 01 value 02 value 03", "at most three"));
}

}  // namespace
}  // namespace coffret::test
