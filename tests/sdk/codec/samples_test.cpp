#include <coffret/samples.hpp>

#include "sdk/support/archives.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace coffret::test {
namespace {

TEST(Samples, AreCutIntoPiecesInTheirOrder) {
  const std::string large = noise(40'000);
  Samples samples;
  samples.add_bytes(view_as_bytes("first"));
  samples.add_bytes({});
  samples.add_bytes(view_as_bytes(large));

  std::vector<std::string> pieces;
  for (const ByteView piece : samples.pieces()) {
    pieces.push_back(string_of(piece));
  }
  EXPECT_TRUE(pieces == (std::vector<std::string>{"first", large.substr(0, 32'768), large.substr(32'768)}));
  EXPECT_EQ(samples.size_bytes(), 40'005U);
}

TEST(Samples, PastTheBudgetComeFromAllOverTheInput) {
  Samples samples{200'000};
  for (int number = 0; number < 4000; ++number) {
    samples.add_bytes(Bytes(1000, static_cast<std::uint8_t>(number / 1000)));
  }

  EXPECT_LE(samples.size_bytes(), 200'000U);
  const std::vector<ByteView> pieces = samples.pieces();
  for (const int quarter : {0, 1, 2, 3}) {
    EXPECT_GT(std::count_if(pieces.begin(), pieces.end(), [&](ByteView piece) { return piece[0] == quarter; }), 25);
  }
}

TEST(Samples, OfKnownSizeAreReadOnlyIfTheyMayBeKept) {
  Samples told{20'000};
  Samples untold{20'000};
  int unread = 0;

  for (int number = 0; number < 1000; ++number) {
    Bytes sample(1000, static_cast<std::uint8_t>(number));
    MemorySource source{sample};
    told.add_stream(source, sample.size());
    untold.add_bytes(sample);
    unread += source.read(sample) > 0 ? 1 : 0;
  }

  EXPECT_GT(unread, 800);
  EXPECT_TRUE(std::ranges::equal(told.pieces(), untold.pieces(), std::ranges::equal));
}

}  // namespace
}  // namespace coffret::test
