#include "plugins/contract/every_codec.hpp"
#include "support/errors.hpp"
#include "support/sample_data.hpp"

#include <rapidcheck.h>

#include <numeric>
#include <sstream>

namespace coffret::test {
namespace {

/// Both ends of "9 to 16", or each word of "auto, 1, 2".
std::vector<std::string> values_to_try(const CodecOption& option) {
  std::vector<std::string> values;
  std::istringstream words{option.allowed_values};
  for (std::string word; words >> word;) {
    if (word != "to") {
      values.push_back(word.substr(0, word.find(',')));
    }
  }
  return values;
}

/// A value that selects a stream format, or is meant for one, is refused for blocks with a message that says so.
bool is_for_streams_only(const Codec& codec, const CoderOptions& options) {
  return fails_with(ErrorCode::invalid_argument, "format=", [&] { Coder{codec, options}.encode({}); });
}

TEST_P(EveryCodec, RoundTripsEverySmallSize) {
  CodersAtEveryLevel coders{codec};
  for (std::size_t size = 0; size <= 270; ++size) {
    ASSERT_TRUE(coders.round_trips(mixed_bytes(size, size)));
    ASSERT_TRUE(coders.round_trips(Bytes(size, 'a')));
  }
}

TEST_P(EveryCodec, RoundTripsSizesAroundPowersOfTwo) {
  CodersAtEveryLevel coders{codec};
  for (std::size_t power = 512; power <= std::size_t{256} * 1024; power *= 2) {
    for (const std::size_t size : {power - 1, power, power + 1}) {
      ASSERT_TRUE(coders.round_trips(mixed_bytes(size, size)));
    }
  }
}

TEST_P(EveryCodec, RoundTripsEveryTexture) {
  constexpr std::size_t size = 150'001;
  Bytes counting(size);
  std::iota(counting.begin(), counting.end(), std::uint8_t{0});

  CodersAtEveryLevel coders{codec};
  for (const Bytes& input :
       {Bytes(size, 0), counting, random_bytes(size), text_bytes(size), skewed_bytes(size), run_bytes(size, 1, 1),
        run_bytes(size, 1, 2), run_bytes(size, 1, 4), run_bytes(size, 1, 8)}) {
    EXPECT_TRUE(coders.round_trips(input));
  }
}

TEST_P(EveryCodec, RoundTripsABlockOfTheUsualSize) {
  EXPECT_TRUE(CodersAtEveryLevel{codec}.round_trips(mixed_bytes(std::size_t{4} << 20)));
}

TEST_P(EveryCodec, RoundTripsAnyInput) {
  CodersAtEveryLevel coders{codec};
  EXPECT_TRUE(rc::check([&coders](std::uint64_t seed) {
    const std::size_t size = *rc::gen::inRange<std::size_t>(0, 40'000);
    RC_ASSERT(static_cast<bool>(coders.round_trips(mixed_bytes(size, seed))));
  }));
}

TEST_P(EveryCodec, DecodesWithoutTheOptionsThatEncoded) {
  for (const CodecOption& option : codec.options()) {
    for (const std::string& value : values_to_try(option)) {
      const CoderOptions options{.options = {{option.name, value}}};
      if (is_for_streams_only(codec, options)) {
        continue;
      }

      CodersAtEveryLevel coders{codec, options};
      for (const Bytes& input : {Bytes{}, random_bytes(3001), text_bytes(9001), run_bytes(9001, 1, 4)}) {
        EXPECT_TRUE(coders.round_trips(input)) << option.name << '=' << value;
      }
    }
  }
}

TEST_P(EveryCodec, RoundTripsAtEveryLevelHint) {
  for (int level = min_level; level <= max_level; ++level) {
    EXPECT_TRUE(CodersAtEveryLevel(codec, {.level = level}).round_trips(mixed_bytes(20'000, level))) << level;
  }
}

TEST_P(EveryCodec, WritesTheSameBytesWhateverItCodedBefore) {
  Coder used{codec};
  for (std::uint64_t seed = 1; seed <= 30; ++seed) {
    const Bytes input = mixed_bytes(seed % 3 == 0 ? 140'000 : 100 * seed, seed);
    ASSERT_TRUE(used.encode(input) == Coder{codec}.encode(input)) << seed;
  }
}

TEST_P(EveryCodec, HasABoundInProportionToTheLargestBlock) {
  const std::size_t bound = Coder{codec}.bound(COFFRET_PLUGIN_MAX_BLOCK_BYTES);
  EXPECT_GT(bound, COFFRET_PLUGIN_MAX_BLOCK_BYTES);
  EXPECT_LT(bound, COFFRET_PLUGIN_MAX_BLOCK_BYTES / 16 * 17);
}

TEST_P(EveryCodec, ReportsAnOutputThatIsTooSmall) {
  const GuardedBuffer output{500, GuardedEnd::back};
  EXPECT_TRUE(fails_with(ErrorCode::invalid_argument, codec.name(),
                         [&] { Coder{codec}.encode(random_bytes(1000), output.bytes()); }));
}

}  // namespace
}  // namespace coffret::test
