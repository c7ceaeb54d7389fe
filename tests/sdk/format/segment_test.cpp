#include "format/segment.hpp"
#include "sdk/support/hex.hpp"
#include "support/errors.hpp"

namespace coffret::test {
namespace {

/// The columns of a segment, as given to `hex`. They start as those of one empty file, "a".
struct Columns {
  std::string count = "01";
  std::string kinds = "01";
  std::string shared_lengths = "00";
  std::string path_tails = "'a' 00";
  std::string modes = "a4 03";
  std::string owner_table;
  std::string owner_numbers = "00";
  std::string seconds = "00";
  std::string nanoseconds = "00";
  std::string fields = "00";
  std::string extent_counts = "00";
  std::string extent_sizes;
  std::string chunk_places;
  std::string chunk_digests;

  Bytes bytes() const {
    format::ByteWriter out;
    out.raw(hex(count));
    for (const std::string& column : {kinds, shared_lengths, path_tails, modes, owner_table, owner_numbers, seconds,
                                      nanoseconds, fields, extent_counts, extent_sizes, chunk_places, chunk_digests}) {
      out.sized(hex(column));
    }
    return out.take();
  }
};

/// The end of a large file, a symlink, a device, and the start of a sparse file.
format::Segment varied_segment() {
  const Owner ann{1000, 100, "ann", "users"};
  return {{
      {.entry = {.path = "d/big", .size = 305, .modified = {100, 5}, .owner = ann},
       .start_bytes = 300,
       .extents = {{5, format::ChunkRef{2, 0, format::Digest{1, 2}}}}},
      {.entry = {.path = "d/l", .type = EntryType::symlink, .mode = 0777, .modified = {-1, 0}, .link_target = "big"}},
      {.entry = {.path = "null", .type = EntryType::character_device, .mode = 0, .owner = ann, .device = {1, 3}}},
      {.entry = {.path = "s", .size = 67, .has_hard_links = true, .attributes = {{"user.k", "v"}}},
       .is_unfinished = true,
       .extents = {{64}, {3, format::ChunkRef{2, 5, format::Digest{3, 4}}}}},
  }};
}

Columns varied_columns() {
  return {.count = "04",
          .kinds = "01 03 06 61",
          .shared_lengths = "00 02 00 00",
          .path_tails = "'d/big' 00 'l' 00 'null' 00 's' 00",
          .modes = "a4 03  ff 03  00  a4 03",
          .owner_table = "e8 07 64 03 'ann' 05 'users'",
          .owner_numbers = "01 00 01 00",
          .seconds = "c8 01  c9 01  02  00",
          .nanoseconds = "0a 09 00 00",
          .fields = "01 02 ac 02 00  02 03 'big' 00  03 02 01 03 00  04 08 'user.k' 00 'v' 00",
          .extent_counts = "01 00 00 02",
          .extent_sizes = "0a  81 01  06",
          .chunk_places = "04 00  00 00",
          .chunk_digests =
              "01 00 00 00 00 00 00 00 02 00 00 00 00 00 00 00  03 00 00 00 00 00 00 00 04 00 00 00 00 00 00 00"};
}

TEST(Segment, HasItsBytes) {
  EXPECT_EQ(written(varied_segment()), varied_columns().bytes());
  EXPECT_TRUE(parsed<format::Segment>(varied_columns().bytes()).pieces == varied_segment().pieces);
}

TEST(Segment, LeavesTheDigestsOutOfItsCopy) {
  Columns columns = varied_columns();
  columns.chunk_digests = "";
  format::ByteWriter out;
  varied_segment().write(out, format::Segment::Digests::drop);

  EXPECT_EQ(out.take(), columns.bytes());
  EXPECT_FALSE(parsed<format::Segment>(columns.bytes()).pieces[0].extents[0].chunk->digest);
}

TEST(Segment, SkipsTaggedFieldsAndColumnsThatItDoesNotKnow) {
  Bytes bytes = Columns{.kinds = "03", .fields = "63 03 'new'  02 01 'b'  e8 07 00  00"}.bytes();
  bytes.insert(bytes.end(), {1, 'x'});

  const Entry expected{.path = "a", .type = EntryType::symlink, .link_target = "b"};
  EXPECT_TRUE(parsed<format::Segment>(bytes).pieces.at(0).entry == expected);
}

TEST(Segment, RefusesEachValueThatBreaksARule) {
  const std::pair<Columns, const char*> cases[] = {
      {{.count = "00"}, "is empty"},
      {{.count = "02"}, "past the end"},
      {{.kinds = "01 01"}, "left over"},
      {{.kinds = "00"}, "type"},
      {{.kinds = "08"}, "type"},
      {{.kinds = "03"}, "no target"},
      {{.kinds = "41"}, "out of place"},
      {{.kinds = "81"}, "out of place"},
      {{.shared_lengths = "01"}, "shares more"},
      {{.modes = "80 20"}, "mode"},
      {{.owner_numbers = "01"}, "not in the table"},
      {{.owner_table = "00 00 01 00 00", .owner_numbers = "01"}, "zero byte"},
      {{.nanoseconds = "80 a8 d6 b9 07"}, "nanoseconds"},
      {{.nanoseconds = "01"}, "32 bits"},
      {{.fields = "02 01 'b' 00"}, "another type"},
      {{.kinds = "03", .fields = "02 02 'b' 00 00"}, "zero byte"},
      {{.fields = "03 03 01 03 00 00"}, "left over"},
      {{.fields = "04 02 00 'v' 00"}, "attribute's name"},
      {{.extent_counts = "01", .extent_sizes = "01"}, "extent is empty"},
      {{.kinds = "02", .extent_counts = "01", .extent_sizes = "03"}, "not a file"},
      {{.extent_counts = "01", .extent_sizes = "02", .chunk_places = "00 80 80 80 80 02"}, "outside any block"},
      {{.extent_counts = "01", .extent_sizes = "02", .chunk_places = "01 00"}, "32 bits"},
      {{.extent_counts = "01", .extent_sizes = "02", .chunk_places = "00 00", .chunk_digests = "00"}, "past the end"},
  };

  EXPECT_EQ(parsed<format::Segment>(Columns{}.bytes()).pieces.size(), 1U);
  for (const auto& [columns, phrase] : cases) {
    const Bytes bytes = columns.bytes();
    EXPECT_TRUE(fails_with(ErrorCode::damaged, phrase, [&] { parsed<format::Segment>(bytes); })) << phrase;
  }
}

TEST(Segment, AllowsPartsOfFilesOnlyAtItsEnds) {
  format::Segment segment = varied_segment();
  std::swap(segment.pieces[0], segment.pieces[1]);
  EXPECT_TRUE(fails_with(ErrorCode::damaged, "out of place", [&] { parsed<format::Segment>(written(segment)); }));

  segment = varied_segment();
  std::swap(segment.pieces[2], segment.pieces[3]);
  EXPECT_TRUE(fails_with(ErrorCode::damaged, "out of place", [&] { parsed<format::Segment>(written(segment)); }));
}

}  // namespace
}  // namespace coffret::test
