#include "plugins/contract/every_codec.hpp"
#include "support/sample_data.hpp"

namespace coffret::test {
namespace {

std::vector<Bytes> blocks_to_damage(std::size_t size) {
  return {text_bytes(size), skewed_bytes(size), run_bytes(size), run_bytes(size, 2, 4), random_bytes(size)};
}

TEST_P(EveryCodec, RejectsEveryTruncation) {
  CodersAtEveryLevel coders{codec};
  for (const Bytes& input : blocks_to_damage(200)) {
    Bytes coded = coders.encode(input);
    while (!coded.empty()) {
      coded.pop_back();
      ASSERT_TRUE(coders.all_reject(coded, input.size())) << "cut to " << coded.size() << " bytes";
    }
  }
}

TEST_P(EveryCodec, RejectsTrailingBytes) {
  CodersAtEveryLevel coders{codec};
  for (const Bytes& input : blocks_to_damage(3000)) {
    Bytes coded = coders.encode(input);
    coded.resize(coded.size() + 8);
    EXPECT_TRUE(coders.all_reject(coded, input.size()));
  }
}

TEST_P(EveryCodec, RejectsAWrongDecodedSize) {
  CodersAtEveryLevel coders{codec};
  for (const Bytes& input : blocks_to_damage(3000)) {
    const Bytes coded = coders.encode(input);
    EXPECT_TRUE(coders.all_reject(coded, 0));
    EXPECT_TRUE(coders.all_reject(coded, input.size() / 2));
    EXPECT_TRUE(coders.all_reject(coded, input.size() * 2));

    // A last symbol may hide in the bits that pad a byte, so a size that is one off need not be noticed.
    EXPECT_TRUE(coders.agree_on(coded, input.size() - 1));
    EXPECT_TRUE(coders.agree_on(coded, input.size() + 1));
  }
}

TEST_P(EveryCodec, StaysInItsBuffersAndUsableAfterWrongBytes) {
  CodersAtEveryLevel coders{codec};
  for (const std::size_t size : {150, 6000, 140'000}) {
    for (const Bytes& input : blocks_to_damage(size)) {
      const Bytes coded = coders.encode(input);
      for (std::uint64_t seed = 0; seed < (size < 10'000 ? 60 : 6); ++seed) {
        ASSERT_TRUE(coders.agree_on(with_wrong_bytes(coded, seed), size)) << size << " bytes, seed " << seed;
      }
      ASSERT_TRUE(coders.round_trips(input));
    }
  }
}

TEST_P(EveryCodec, StaysInItsBuffersOnArbitraryBytes) {
  CodersAtEveryLevel coders{codec};
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    ASSERT_TRUE(coders.agree_on(mixed_bytes(seed, seed), seed * seed % 2000)) << seed;
  }
}

}  // namespace
}  // namespace coffret::test
