// The records that locate and describe payloads: recipes, block maps and the index.
#include "format/index.hpp"
#include "format/path.hpp"
#include "format/recipe.hpp"
#include "sdk/support/hex.hpp"
#include "support/errors.hpp"

namespace coffret::test {
namespace {

TEST(Recipe, HasItsBytes) {
  const Bytes bytes = hex("02  01 01 00 ac 02  02 03 01  88 77 66 55 44 33 22 11");

  EXPECT_EQ(written(format::Recipe{{{1, 1, 0, 300}, {2, 3, 1, 99}}, 0x1122334455667788}), bytes);
  EXPECT_EQ(written(parsed<format::Recipe>(bytes)), bytes);
  EXPECT_EQ(written(format::Recipe{{}, 1}), hex("00  01 00 00 00 00 00 00 00"));
}

TEST(Recipe, RefusesAnIdOrARevisionOfZero) {
  for (const char* bytes : {"01 00 01 00", "01 01 00 00"}) {
    EXPECT_TRUE(fails_with(ErrorCode::damaged, "is 0", [&] { parsed<format::Recipe>(hex(bytes)); }));
  }
}

TEST(BlockMap, HoldsTheStepsBetweenOffsets) {
  const format::BlockMap map{{100, 400, 450}};

  EXPECT_EQ(written(map), hex("03 64 ac 02 32"));
  EXPECT_EQ(parsed<format::BlockMap>(hex("03 64 ac 02 32")).offsets, map.offsets);
}

TEST(Index, HasItsBytesAndMayGrowAtItsEnd) {
  const format::Index index{.codecs = {{4, 1, "zstd"}},
                            .dictionary_offsets = {87},
                            .block_maps = {{0, 300}},
                            .segments = {{0, 100, 200, {3, 5, "a", "b/c"}}},
                            .sessions = {{40, {1, 2, 3}}},
                            .next_block = 1,
                            .next_segment = 2,
                            .entry_count = 3,
                            .content_bytes = 9,
                            .catalog_bytes = 70,
                            .dictionary_bytes = 13,
                            .shared_bytes = 6,
                            .newest_seconds = -2,
                            .chains = {{{1, 2}, 1, 9, 60}}};
  const std::string bytes =
      "01 04 01 04 'zstd'  01 57  01 00 ac 02  01 00 64 c8 01 03 05 01 'a' 03 'b/c' "
      "01 28 01 02 03 00 00 00 00 00 00 00 00 00 00 00 00 00  01 02  03 09 46 0d 06 03  01 02 01 02 01 09 3c";

  EXPECT_EQ(written(index), hex(bytes));
  EXPECT_EQ(written(parsed<format::Index>(hex(bytes + " 'later'"))), hex(bytes));
}

TEST(Index, RefusesBlockMapsOutOfOrder) {
  const Bytes bytes = written(format::Index{.block_maps = {{5, 100}, {5, 200}}});
  EXPECT_TRUE(fails_with(ErrorCode::damaged, "out of order", [&] { parsed<format::Index>(bytes); }));
}

TEST(CodecRecord, RefusesANameThatCouldBeAPath) {
  EXPECT_TRUE(fails_with(ErrorCode::damaged, "name", [] { parsed<format::CodecRecord>(hex("09 01 04 '../x'")); }));
}

TEST(PathOrder, KeepsADirectoryNextToItsContents) {
  const std::vector<std::string> sorted{"a", "a/z", "a\x01", "a.txt", "ab", "a\xff"};
  for (std::size_t left = 0; left < sorted.size(); ++left) {
    for (std::size_t right = 0; right < sorted.size(); ++right) {
      EXPECT_EQ(format::path_less(sorted[left], sorted[right]), left < right) << left << ' ' << right;
    }
  }
}

TEST(SegmentOutline, CoversPathsLongerThanItsBounds) {
  const std::string stem(300, 'm');
  const auto outline = format::SegmentOutline::of({{{{.path = stem + "/z"}}, {{.path = stem + "/b"}}}});

  EXPECT_EQ(outline.lowest_path, std::string(256, 'm'));
  EXPECT_TRUE(outline.may_hold(stem + "/b"));
  EXPECT_TRUE(outline.may_hold_within(stem));
  EXPECT_FALSE(outline.may_hold("m"));
  EXPECT_FALSE(outline.may_hold("n"));
}

}  // namespace
}  // namespace coffret::test
