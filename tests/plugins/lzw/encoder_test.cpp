// The encoder's options, and its agreement with the textbook.
#include "lzw_codec.hpp"
#include "support/sample_data.hpp"
#include "textbook.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

namespace coffret::test {
namespace {

CoderOptions options_of(unsigned bits, std::size_t phrase_bytes, const std::string& reset) {
  return {.options = {{"bits", std::to_string(bits)}, {"phrase", std::to_string(phrase_bytes)}, {"reset", reset}}};
}

/// Whether the segments cover the input, each with the codes that the textbook gives for its part.
bool follows_the_textbook(ByteView block, const Bytes& input, std::size_t phrase_bytes) {
  Bytes covered;

  for (const textbook::Segment& segment : textbook::segments_of(block)) {
    if (!segment.codes.empty() && segment.codes != textbook::encode(segment.bytes, {segment.max_bits}, phrase_bytes)) {
      return false;
    }
    covered.insert(covered.end(), segment.bytes.begin(), segment.bytes.end());
  }

  return covered == input;
}

TEST(Encoder, RoundTripsEveryCombinationOfOptions) {
  const Bytes input = joined({text_bytes(150'000), random_bytes(70'000), Bytes(5000), run_bytes(50'000)});

  for (unsigned bits = 9; bits <= 16; ++bits) {
    for (const std::size_t phrase_bytes : {2, 33, 65535}) {
      for (const char* reset : {"full", "adaptive", "never"}) {
        const Bytes block = lzw_encode(input, options_of(bits, phrase_bytes, reset));
        EXPECT_TRUE(lzw_decode(block, input.size()) == input) << bits << ' ' << phrase_bytes << ' ' << reset;
      }
    }
  }
}

RC_GTEST_PROP(Encoder, ParsesEachSegmentAsTheTextbookDoes, (std::uint64_t seed)) {
  const Bytes input = mixed_bytes(*rc::gen::inRange<std::size_t>(1, 4000), seed);
  const auto phrase_bytes = *rc::gen::element<std::size_t>(2, 5, 65535);
  const auto reset = *rc::gen::element<std::string>("full", "adaptive", "never");
  const Bytes block = lzw_encode(input, options_of(*rc::gen::element(9, 10, 16), phrase_bytes, reset));

  RC_ASSERT(follows_the_textbook(block, input, phrase_bytes));
}

TEST(Encoder, ParsesItsLanesAsTheTextbookDoes) {
  const Bytes input = joined({text_bytes(20'001), random_bytes(9000), Bytes(11'000), run_bytes(6002)});

  for (const unsigned bits : {9, 10}) {
    EXPECT_TRUE(follows_the_textbook(lzw_encode(input, options_of(bits, 65535, "full")), input, 65535)) << bits;
  }
}

TEST(Encoder, AgreesWithTheTextbookThroughEveryWidth) {
  // Noise reaches the widest codes soon, and the run lets the segment pay.
  const Bytes input = joined({Bytes(50'000), random_bytes(110'000)});
  const Bytes block = textbook::block_of(textbook::encode(input, {16}), {16});

  EXPECT_TRUE(lzw_encode(input, options_of(16, 65535, "never")) == block);
  EXPECT_TRUE(lzw_decode(block, input.size()) == input);
}

TEST(Encoder, KeepsPhrasesWithinTheLimit) {
  EXPECT_EQ(lzw_encode(Bytes(13, 'a'), options_of(13, 3, "full")), textbook::block_of({97, 256, 257, 257, 257, 97}));
}

TEST(Encoder, TakesTheWidthFromTheLevelUnlessItIsGiven) {
  const auto width_with = [](const CoderOptions& options) { return lzw_encode(Bytes(100), options).front() + 9; };

  EXPECT_EQ(width_with({.level = 1}), 12);
  EXPECT_EQ(width_with({}), 13);
  EXPECT_EQ(width_with({.level = 9}), 16);
  EXPECT_EQ(width_with({.options = {{"bits", "10"}}, .level = 9}), 10);
}

TEST(Encoder, StoresOnlyThePartThatIsNoise) {
  const Bytes text = text_bytes(200'000);
  const Bytes noise = random_bytes(200'000);

  EXPECT_LE(lzw_encode(noise).size(), noise.size() + 1);
  EXPECT_LT(lzw_encode(joined({text, noise})).size(), lzw_encode(text).size() + noise.size() * 103 / 100);
}

TEST(Reset, FullEndsASegmentWithTheCodeThatFillsTheTable) {
  const auto segments = textbook::segments_of(lzw_encode(text_bytes(10'000), options_of(9, 65535, "full")));

  ASSERT_GT(segments.size(), 2);
  EXPECT_EQ(segments[0].codes.size(), 256);
  EXPECT_EQ(segments[1].codes.size(), 256);
}

TEST(Reset, AdaptiveKeepsATableUntilTheDataChanges) {
  const Bytes text = text_bytes(30'000);
  const Bytes input = joined({text, Bytes(30'000, 0xff)});
  const auto segments = textbook::segments_of(lzw_encode(input, options_of(10, 65535, "adaptive")));

  ASSERT_EQ(segments.size(), 2);
  EXPECT_GE(segments[0].bytes.size(), text.size());
  EXPECT_LE(segments[0].bytes.size(), text.size() + 4096);
}

TEST(Reset, NeverKeepsATableThatNoLongerPays) {
  const Bytes input = joined({text_bytes(30'000), Bytes(10'000, 0xff)});
  const auto segments = textbook::segments_of(lzw_encode(input, options_of(10, 65535, "never")));

  ASSERT_EQ(segments.size(), 1);
  EXPECT_EQ(segments[0].codes.back(), 0xff);
}

}  // namespace
}  // namespace coffret::test
