#include "bwt/alphabet.hpp"
#include "bwt/column_coder.hpp"
#include "bwt/noise.hpp"
#include "bwt/range_coder.hpp"
#include "bwt/repeat_finder.hpp"
#include "bwt/transform.hpp"
#include "plugins/bwt/bwt_codec.hpp"
#include "support/sample_data.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <algorithm>

namespace coffret::test {
namespace {

/// Checks the round trip too.
std::size_t coded_size(const Bytes& input) {
  const Bytes block = encode_block(input);
  EXPECT_TRUE(decode_block(block, input.size()) == input);
  return block.size();
}

std::size_t count_peaks(const Bytes& text, const bwt::Alphabet& alphabet) {
  const auto places = bwt::places_in(alphabet);

  std::size_t count = 0;
  for (std::size_t position = 2; position < text.size(); ++position) {
    count += places[text[position - 1]] > std::max(places[text[position - 2]], places[text[position]]) ? 1 : 0;
  }
  return count;
}

RC_GTEST_PROP(Encoder, RestoresAnyInputWithinTwoBytesOfItsSize, (std::uint64_t seed, bool is_strong)) {
  const Bytes input = mixed_bytes(*rc::gen::inRange<std::size_t>(0, 6000), seed);
  const Bytes block = encode_block(input, is_strong ? max_level : default_level);

  RC_ASSERT(block.size() <= input.size() + 2);
  RC_ASSERT(decode_block(block, input.size()) == input);
}

RC_GTEST_PROP(Encoder, RestoresCopiesThatOverlapAndTouch, (std::uint64_t seed)) {
  Bytes input = random_bytes(*rc::gen::inRange<std::size_t>(1, 300), seed);
  for (int copy = 0; copy < 8; ++copy) {
    const auto distance = *rc::gen::inRange<std::size_t>(1, input.size() + 1);
    for (auto length = *rc::gen::inRange(0, 600); length > 0; --length) {
      input.push_back(input[input.size() - distance]);
    }
    input.resize(input.size() + *rc::gen::inRange<std::size_t>(0, 2));
  }

  RC_ASSERT(decode_block(encode_block(input), input.size()) == input);
}

TEST(Encoder, RestoresTextsThatEndOnEitherSideOfAChain) {
  constexpr std::size_t chain_bytes = 1025 * 64;

  for (const std::size_t size : {chain_bytes, chain_bytes + 1, 2 * chain_bytes - 1}) {
    EXPECT_LT(coded_size(text_bytes(size)), size / 2);
  }
}

TEST(Encoder, RestoresALongTextInAnAlphabetOfItsOwn) {
  const Bytes input = text_bytes(2'200'000);
  const Bytes block = encode_block(input);

  EXPECT_TRUE(decode_block(block, input.size()) == input);
  ASSERT_EQ(block[1], 0) << "there are repeats, so the alphabet starts later";
  EXPECT_GT(block[2], 0);
}

TEST(Encoder, CopiesContentWithAShortPeriodRatherThanSortingIt) {
  for (const std::string_view period : {"a", "abc", "0123456"}) {
    const Bytes input = repeated(period, 20'000);
    EXPECT_LT(bwt::count_literals(input, bwt::find_repeats(input)), 8192U) << period;
  }
}

TEST(Encoder, PaysLittleForAnEditedCopy) {
  const Bytes original = text_bytes(50'000);
  Bytes edited = original;
  for (std::size_t position = 1000; position < edited.size(); position += 5000) {
    edited[position] = '#';
    edited.erase(edited.begin() + position + 2000);
  }

  EXPECT_LT(coded_size(joined({original, edited})), coded_size(original) + 20 * 12);
}

TEST(Encoder, StoresNoiseButOnlyOnce) {
  const Bytes noise = random_bytes(100'000);

  EXPECT_EQ(coded_size(noise), noise.size() + 2);
  EXPECT_LT(coded_size(joined({noise, noise})), noise.size() + 30);
}

TEST(Encoder, UsesTheStrongModelOnlyAtLevel9) {
  const Bytes input = text_bytes(2000);

  EXPECT_EQ(encode_block(input, 8).front(), 1);
  EXPECT_EQ(encode_block(input, 9).front(), 2);
}

TEST(Noise, IsNeitherBiasedNorRepeated) {
  const Bytes noise = random_bytes(200'000);
  Bytes biased = noise;
  std::replace(biased.begin(), biased.end(), 1, 0);
  std::replace(biased.begin(), biased.end(), 2, 0);

  EXPECT_TRUE(bwt::is_noise(noise));
  EXPECT_FALSE(bwt::is_noise(biased));
  EXPECT_FALSE(bwt::is_noise(joined({noise, noise})));

  EXPECT_TRUE(bwt::is_nearly_noise(biased));
  EXPECT_FALSE(bwt::is_nearly_noise(joined({noise, text_bytes(10'000)})));
}

TEST(Alphabet, PutsTheBytesOfACycleInItsOrder) {
  // By value, each cycle has the peaks d, e and f. No order can have fewer than one.
  const Bytes text = repeated("adbecf", 350'000);
  const bwt::Alphabet chosen = bwt::alphabet_for_quick_sorting(text);

  EXPECT_LE(count_peaks(text, chosen), 350'000U);
  EXPECT_EQ(bwt::alphabet_starting_with(bwt::defining_start(chosen)), chosen);
}

RC_GTEST_PROP(Transform, AgreesWithSortingTheRotations, ()) {
  const auto text = *rc::gen::nonEmpty(rc::gen::container<Bytes>(rc::gen::element<std::uint8_t>(0, 'a', 'b', 255)));

  std::vector<Bytes> suffixes;
  for (std::size_t start = 0; start <= text.size(); ++start) {
    suffixes.emplace_back(text.begin() + start, text.end());
  }
  std::sort(suffixes.begin(), suffixes.end());

  Bytes column;
  for (const Bytes& suffix : suffixes) {
    if (suffix.size() < text.size()) {
      column.push_back(text[text.size() - suffix.size() - 1]);
    }
  }

  Bytes scratch = text;
  const bwt::SortedText sorted{scratch, bwt::alphabet_starting_with({})};
  RC_ASSERT(Bytes(sorted.last_column().begin(), sorted.last_column().end()) == column);
  RC_ASSERT(suffixes[sorted.chains().first_rows.front()] == text);
}

TEST(Column, CodesALongRunInAFewBytes) {
  const Bytes column = joined({Bytes(300'000, 'a'), Bytes(70'000, 0), Bytes(3, 'a')});

  for (const bwt::Model model : {bwt::Model::fast, bwt::Model::strong}) {
    Bytes coded(40);
    Bytes restored(column.size());
    coded.resize(bwt::encode_column(column, model, coded).value());

    EXPECT_TRUE(bwt::decode_column(coded, model, restored).empty());
    EXPECT_TRUE(restored == column);
  }
}

TEST(RangeCoder, CarriesThroughBytesThatItHasWritten) {
  // Decoding a half and then zeros gives bits whose range stays around the half, so their encoder writes 7f ff ff...
  Bytes half(64);
  half[0] = 0x80;
  bwt::RangeDecoder decoder{half};
  Bytes coded(half.size());
  bwt::RangeEncoder encoder{coded};

  for (int count = 0; count < 200; ++count) {
    encoder.code(30'001, decoder.code(30'001, false));
  }
  ASSERT_EQ(Bytes(coded.begin(), coded.begin() + 12), joined({{0x7f}, Bytes(11, 0xff)}));

  // The top of the range lies above the half.
  for (int count = 0; count < 100; ++count) {
    encoder.code(30'001, false);
  }
  ASSERT_TRUE(encoder.finish());
  EXPECT_EQ(Bytes(coded.begin(), coded.begin() + 12), joined({{0x80}, Bytes(11, 0)}));
}

}  // namespace
}  // namespace coffret::test
