#include "plugins/bwt/bwt_codec.hpp"
#include "support/sample_data.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace coffret::test {
namespace {

int rating_of(const Bytes& sample) {
  return Coder{bwt_codec()}.rate(sample);
}

Bytes wide_text(std::u32string_view line, std::size_t unit_bytes, bool is_big_endian) {
  Bytes bytes;
  while (bytes.size() < 4096) {
    for (const char32_t character : line) {
      for (std::size_t byte = 0; byte < unit_bytes; ++byte) {
        bytes.push_back(static_cast<std::uint8_t>(character >> 8 * (is_big_endian ? unit_bytes - 1 - byte : byte)));
      }
    }
  }
  return bytes;
}

Bytes sine_samples(int middle, int amplitude, std::size_t sample_bytes) {
  std::u32string samples;
  for (int time = 0; time < 4096; ++time) {
    samples += static_cast<char32_t>(middle + static_cast<int>(amplitude * std::sin(time / 17.0)));
  }
  return wide_text(samples, sample_bytes, false);
}

TEST(Rating, IsCertainOfTextInBytes) {
  EXPECT_EQ(bwt_codec().kind(), "text");

  for (const std::string_view line : {"The quick brown fox.\r\n", "\tif (count > 0) {\n", "17,0.25,-3\n",
                                      "{\"id\":7,\"tags\":[]}", "<a><b/></a>", "\x1b[31merror\x1b[0m disk full\n",
                                      "Съешь же ещё этих булок. ", "d\xe9j\xe0 vu, na\xefve\n", "吾輩は猫である。\n"}) {
    EXPECT_EQ(rating_of(repeated(line, 300)), 100) << line;
    EXPECT_EQ(rating_of(bytes_of(line)), 100) << line;
  }
}

TEST(Rating, AcceptsTextWithoutSpacesOrWithPadding) {
  EXPECT_GE(rating_of(repeated("名前はまだ無い。", 200)), 50);
  EXPECT_GE(rating_of(repeated("GATTACA", 600)), 50);
  EXPECT_GE(rating_of(joined({text_bytes(3000), Bytes(1096)})), 50);
}

TEST(Rating, AcceptsUtf16AndUtf32) {
  for (const std::u32string_view line : {U"Plain words.\r\n", U"Ξεσκεπάζω την ψυχή\n", U"天地玄黄，宇宙洪荒。"}) {
    for (const std::size_t unit_bytes : {2, 4}) {
      EXPECT_GE(rating_of(wide_text(line, unit_bytes, false)), 50);
      EXPECT_GE(rating_of(wide_text(line, unit_bytes, true)), 50);
    }
  }
}

TEST(Rating, RefusesOtherContent) {
  EXPECT_EQ(rating_of({}), 0);
  EXPECT_EQ(rating_of(Bytes(4096)), 0);
  EXPECT_EQ(rating_of(sine_samples(0, 100, 2)), 0);
  EXPECT_EQ(rating_of(sine_samples(0, 20'000, 2)), 0);
  EXPECT_EQ(rating_of(sine_samples(500'000, 400'000, 4)), 0);

  const Coder coder{bwt_codec()};
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    EXPECT_EQ(coder.rate(random_bytes(4096, seed)), 0);
  }
}

TEST(Rating, LeavesQuietEightBitSamplesOpenToOtherCodecs) {
  EXPECT_LE(rating_of(sine_samples(128, 50, 1)), 50);
  EXPECT_LE(rating_of(sine_samples(128, 95, 1)), 50);
}

}  // namespace
}  // namespace coffret::test
