#include "plugins/zstd/zstd_codec.hpp"
#include "support/sample_data.hpp"

#include <gmock/gmock.h>

namespace coffret::test {
namespace {

using testing::HasSubstr;

TEST(Explanation, DescribesTheSpecsExample) {
  EXPECT_THAT(explain(zstd_codec(), bytes_of("hello")),
              HasSubstr("Window    1 KiB\n"
                        "Blocks    0 compressed, 1 stored, 0 of one repeated byte\n"
                        "Bytes     5 in, 14 out\n"));
}

TEST(Explanation, NamesTheLevelInUse) {
  EXPECT_THAT(explain(zstd_codec(), {}, {.level = 9}), HasSubstr("level 19, without a dictionary"));
  EXPECT_THAT(explain(zstd_codec(), {}, {.options = {{"level", "-5"}}}), HasSubstr("level -5,"));
}

TEST(Explanation, FindsOneMatchInDataThatComesTwice) {
  // The sizes take each form of the literals' header, stored and coded.
  for (const std::size_t size : {30, 900, 9000, 30'000}) {
    for (const std::uint8_t mask : Bytes{0xff, 0x7f}) {
      Bytes once = random_bytes(size);
      for (std::uint8_t& byte : once) {
        byte &= mask;
      }
      Bytes twice = once;
      twice.insert(twice.end(), once.begin(), once.end());

      const std::string text = explain(zstd_codec(), twice);
      EXPECT_THAT(text, HasSubstr("Literals  " + std::to_string(size) + ", "));
      EXPECT_THAT(text, HasSubstr("Matches   1, "));
    }
  }
}

TEST(Explanation, CountsBlocksOf128KiB) {
  EXPECT_THAT(explain(zstd_codec(), random_bytes(300'000)), HasSubstr("0 compressed, 3 stored"));
  EXPECT_THAT(explain(zstd_codec(), Bytes(300'000)), HasSubstr("2 of one repeated byte"));
}

}  // namespace
}  // namespace coffret::test
