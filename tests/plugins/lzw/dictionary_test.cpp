// Primed tables: their two forms, their use and their training.
#include "lzw_codec.hpp"
#include "support/errors.hpp"
#include "support/sample_data.hpp"
#include "textbook.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

namespace coffret::test {
namespace {

Dictionary from_text(std::string_view text) {
  return Dictionary::parse_text(lzw_codec(), text);
}

/// The phrases "th" and "the".
Bytes example_bytes() {
  return {2, 0, 't', 0, 'h', 0, 1, 'e'};
}

/// A serialized dictionary of this many phrases of two bytes.
Bytes byte_pairs(unsigned count) {
  Bytes bytes{static_cast<std::uint8_t>(count), static_cast<std::uint8_t>(count >> 8)};
  for (unsigned pair = 0; pair < count; ++pair) {
    bytes.insert(bytes.end(), {static_cast<std::uint8_t>(pair >> 8), 0, static_cast<std::uint8_t>(pair)});
  }
  return bytes;
}

testing::AssertionResult bytes_are_rejected(const Bytes& bytes, std::string_view cause) {
  return fails_with(ErrorCode::damaged, cause, [&] { Dictionary::deserialize(lzw_codec(), bytes); });
}

testing::AssertionResult text_is_rejected(std::string_view text, std::string_view cause) {
  return fails_with(ErrorCode::damaged, cause, [&] { from_text(text); });
}

std::vector<Bytes> records(std::uint64_t first_seed, std::size_t count) {
  std::vector<Bytes> made;
  for (std::uint64_t seed = first_seed; made.size() < count; ++seed) {
    const Bytes words = text_bytes(150, seed);
    made.push_back(bytes_of(fmt::format("Package: lib{}\nStatus: installed\nDescription: {}\n", seed * 7919,
                                        std::string{words.begin(), words.end()})));
  }
  return made;
}

Dictionary trained_on(const std::vector<Bytes>& samples, const TrainingOptions& options = {}) {
  return Dictionary::train(lzw_codec(), std::vector<ByteView>{samples.begin(), samples.end()}, options);
}

TEST(PrimedTable, MatchesTheWorkedExample) {
  const Dictionary dictionary = Dictionary::deserialize(lzw_codec(), example_bytes());
  const Bytes block{0x14, 0x01, 0x41, 0x08, 0xa4, 0x03};

  EXPECT_EQ(textbook::block_of({257, 32, 258, 116}, {.primed = {"th", "the"}}), block);
  EXPECT_EQ(lzw_encode(bytes_of("the the t"), {.dictionary = dictionary}), block);
  EXPECT_EQ(lzw_decode(block, 9, dictionary), bytes_of("the the t"));
  EXPECT_EQ(dictionary.text(), "\"th\"  # 256\n\"the\"  # 257\n");
}

TEST(PrimedTable, GivesWayToThePlainOneForOtherData) {
  const Dictionary dictionary = Dictionary::deserialize(lzw_codec(), byte_pairs(2000));
  const Bytes input(500, 'z');

  EXPECT_EQ(lzw_encode(input, {.dictionary = dictionary}), lzw_encode(input));
}

TEST(PrimedTable, WidensCodesThatAreTooNarrowForIt) {
  const Dictionary dictionary = Dictionary::deserialize(lzw_codec(), byte_pairs(1000));
  const Bytes pairs{0, 9, 1, 8, 2, 7, 0, 6, 1, 5};
  const Bytes primed = lzw_encode(pairs, {.options = {{"bits", "9"}}, .dictionary = dictionary});

  EXPECT_EQ(primed.front(), 0x13);
  EXPECT_EQ(lzw_decode(primed, pairs.size(), dictionary), pairs);
}

TEST(PrimedTable, MayFillHalfOfTheWidestTable) {
  const Dictionary dictionary = Dictionary::deserialize(lzw_codec(), byte_pairs(32512));
  const Bytes block{0x17, 0xff, 0x7f, 0x00, 0x40};  // 32767 in 15 bits, 32768 in 16

  EXPECT_EQ(lzw_decode(block, 5, dictionary), (Bytes{126, 255, 126, 255, 126}));
}

TEST(PrimedTable, IsRejectedIfItLeavesNoCodeFree) {
  const Bytes block{0x10, 'a', 0x00};
  const auto decode_with = [&](unsigned phrases) {
    return lzw_decode(block, 1, Dictionary::deserialize(lzw_codec(), byte_pairs(phrases)));
  };

  EXPECT_EQ(decode_with(255), bytes_of("a"));
  EXPECT_TRUE(fails_with(ErrorCode::damaged, "too large for codes of 9 bits", [&] { decode_with(256); }));
}

TEST(PrimedTable, ComesBackAtEveryReset) {
  const Dictionary dictionary = trained_on({text_bytes(20'000, 2)}, {.max_bytes = 1500});
  const Bytes input = text_bytes(60'000);
  const Bytes block = lzw_encode(input, {.options = {{"bits", "11"}}, .dictionary = dictionary});

  EXPECT_EQ(block.front(), 0x92);
  EXPECT_TRUE(lzw_decode(block, input.size(), dictionary) == input);
}

TEST(SerializedForm, IsRejectedWithItsCause) {
  EXPECT_TRUE(bytes_are_rejected({1}, "truncated"));
  EXPECT_TRUE(bytes_are_rejected({2, 0, 't', 0, 'h'}, "truncated"));
  EXPECT_TRUE(bytes_are_rejected({1, 0, 't', 0, 'h', 0}, "bytes follow the last phrase"));
  EXPECT_TRUE(bytes_are_rejected({0, 0}, "no phrases"));
  EXPECT_TRUE(bytes_are_rejected({1, 0, 0, 1, 'h'}, "phrase 256 extends a phrase that does not come before it"));
  EXPECT_TRUE(bytes_are_rejected({2, 0, 't', 0, 'h', 't', 0, 'h'}, "phrase 257 repeats phrase 256"));
  EXPECT_TRUE(bytes_are_rejected(byte_pairs(32513), "more than 32512 phrases"));
}

TEST(TextForm, ReadsTheSameHoweverItWasSaved) {
  for (const char* text : {"\"th\"\n\"the\"\n", "\"th\"\r\n\"the\"\r\n", "\"th\" # 256\r\"the\"\r",
                           "\n\"th\"\n \r\n\n\"the\"", "\xef\xbb\xbf# English\n\t\"th\" # 256\n\"\\x74he\"#"}) {
    EXPECT_EQ(from_text(text).serialize(), example_bytes()) << text;
  }
}

TEST(TextForm, AddsMissingPrefixesAndSkipsKnownPhrases) {
  EXPECT_EQ(from_text("\"the\"\n\"th\"\n").serialize(), example_bytes());
}

TEST(TextForm, EscapesWhatIsNotPrintable) {
  const Bytes bytes{4, 0, '"', 0, '\\', '\n', 0, '\r', '\t', 0, '#', 0xe9, 0, 0x00};
  const std::string text = R"("\"\\"  # 256
"\n\r"  # 257
"\t#"  # 258
"\xe9\x00"  # 259
)";

  EXPECT_EQ(Dictionary::deserialize(lzw_codec(), bytes).text(), text);
  EXPECT_EQ(from_text(text).serialize(), bytes);
}

TEST(TextForm, TakesUtf8ButNoLegacyCodePage) {
  EXPECT_EQ(from_text("\"é€😀\"").text(), from_text(R"("\xc3\xa9\xe2\x82\xac\xf0\x9f\x98\x80")").text());

  EXPECT_TRUE(text_is_rejected("\"caf\xe9 noir\"", "line 1: the text is not UTF-8"));
  EXPECT_TRUE(text_is_rejected("\"5 \x80\"", "not UTF-8"));
  EXPECT_TRUE(text_is_rejected("\"caf\xc3", "not UTF-8"));
}

TEST(TextForm, IsRejectedWithTheLineAndTheCause) {
  EXPECT_TRUE(text_is_rejected("\"ab\"\r\n\rab", "line 3: a phrase must be in double quotes"));
  EXPECT_TRUE(text_is_rejected("\"ab\"\n\nab", "line 3: a phrase must be in double quotes"));
  EXPECT_TRUE(text_is_rejected("\"ab\n\"", "line 1: the closing quote is missing"));
  EXPECT_TRUE(text_is_rejected(R"("ab" "cd")", "only a comment may follow"));
  EXPECT_TRUE(text_is_rejected(R"("a")", "at least two bytes"));
  EXPECT_TRUE(text_is_rejected("# nothing\n", "no phrases"));

  for (const char* text : {R"("a\q12")", R"("a\x1")", R"("a\x-1")", R"("a\)"}) {
    EXPECT_TRUE(text_is_rejected(text, "a backslash must be followed by")) << text;
  }
}

TEST(TextForm, TakesPhrasesOfUpTo255Bytes) {
  const Dictionary longest = from_text('"' + std::string(255, 'a') + '"');

  EXPECT_EQ(lzw_encode(Bytes(255, 'a'), {.dictionary = longest}), (Bytes{0x14, 0xfd, 0x01}));
  EXPECT_TRUE(text_is_rejected('"' + std::string(256, 'a') + '"', "longer than 255 bytes"));
}

TEST(Training, ShrinksUnseenRecordsByAQuarter) {
  Coder plain{lzw_codec()};
  Coder primed{lzw_codec(), {.dictionary = trained_on(records(1, 300))}};
  std::size_t plain_bytes = 0;
  std::size_t primed_bytes = 0;

  for (const Bytes& record : records(1000, 100)) {
    plain_bytes += plain.encode(record).size();
    primed_bytes += primed.encode(record).size();
  }

  EXPECT_LT(primed_bytes, plain_bytes * 3 / 4);
}

TEST(Training, SpendsLittleRoomOnWhatMostSamplesShare) {
  const std::vector samples{bytes_of("xyxyxyxyxyxy"), bytes_of("xy1"),  bytes_of("abc2"),
                            bytes_of("abc3"),         bytes_of("abc4"), bytes_of("abc5")};

  EXPECT_EQ(trained_on(samples, {.max_bytes = 10}).text(), "\"ab\"  # 256\n\"abc\"  # 257\n");
}

TEST(Training, SaysWhyItCannotLearn) {
  const std::vector samples{bytes_of("abab"), bytes_of("cdcd")};

  EXPECT_TRUE(fails_with(ErrorCode::unsupported, "no phrase in common", [&] { trained_on(samples); }));
  EXPECT_TRUE(fails_with(ErrorCode::unsupported, "no room", [&] { trained_on(samples, {.max_bytes = 4}); }));
}

}  // namespace
}  // namespace coffret::test
