#include "format/segment.hpp"

#include "format/entry_fields.hpp"

#include <array>
#include <map>
#include <tuple>

namespace coffret::format {
namespace {

enum Column : std::size_t {
  kinds,
  shared_lengths,
  path_tails,
  modes,
  owner_table,
  owner_numbers,
  seconds,
  nanoseconds,
  fields,
  extent_counts,
  extent_sizes,
  chunk_places,
  chunk_digests,
  column_count,
};

constexpr std::uint8_t type_mask = 0x1F;
constexpr std::uint8_t linked_flag = 0x20;
constexpr std::uint8_t unfinished_flag = 0x40;
constexpr std::uint8_t abandoned_flag = 0x80;

/// What the next row is coded against.
struct PreviousRow {
  std::string path;
  Timestamp modified;
  BlockNumber block = 0;
  std::uint64_t chunk_end = 0;

  std::uint64_t expected_offset(BlockNumber next_block) const { return next_block == block ? chunk_end : 0; }
};

class SegmentWriter {
 public:
  explicit SegmentWriter(Segment::Digests digests) : digests_{digests} {}

  void add(const Piece& piece) {
    const Entry& entry = piece.entry;
    columns_[kinds].fixed(static_cast<std::uint8_t>(
        static_cast<std::uint8_t>(entry.type) | (entry.has_hard_links ? linked_flag : 0) |
        (piece.is_unfinished ? unfinished_flag : 0) | (piece.is_abandoned ? abandoned_flag : 0)));

    add_path(entry.path);
    columns_[modes].varint(entry.mode);
    columns_[owner_numbers].varint(entry.owner ? number_of(*entry.owner) : 0);
    columns_[seconds].delta(entry.modified.seconds, previous_.modified.seconds);
    columns_[nanoseconds].delta(entry.modified.nanoseconds, previous_.modified.nanoseconds);
    previous_.modified = entry.modified;
    write_fields(piece, columns_[fields]);

    columns_[extent_counts].varint(piece.extents.size());
    for (const Extent& extent : piece.extents) {
      add_extent(extent);
    }
  }

  const std::array<ByteWriter, column_count>& columns() const { return columns_; }

 private:
  void add_path(const std::string& path) {
    const auto differs = std::mismatch(path.begin(), path.end(), previous_.path.begin(), previous_.path.end()).first;
    columns_[shared_lengths].varint(differs - path.begin());
    columns_[path_tails].terminated({differs, path.end()});
    previous_.path = path;
  }

  std::uint64_t number_of(const Owner& owner) {
    const auto [known, is_new] =
        owners_.try_emplace({owner.user_id, owner.group_id, owner.user_name, owner.group_name}, owners_.size() + 1);
    if (is_new) {
      ByteWriter& table = columns_[owner_table];
      table.varint(owner.user_id);
      table.varint(owner.group_id);
      table.string(owner.user_name);
      table.string(owner.group_name);
    }
    return known->second;
  }

  void add_extent(const Extent& extent) {
    columns_[extent_sizes].varint(extent.size_bytes << 1 | (extent.chunk ? 0 : 1));
    if (!extent.chunk) {
      return;
    }

    const ChunkRef& chunk = *extent.chunk;
    columns_[chunk_places].delta(chunk.block, previous_.block);
    columns_[chunk_places].delta(chunk.offset_bytes, previous_.expected_offset(chunk.block));
    previous_.block = chunk.block;
    previous_.chunk_end = chunk.offset_bytes + extent.size_bytes;

    if (digests_ == Segment::Digests::keep) {
      columns_[chunk_digests].fixed(chunk.digest.value().low);
      columns_[chunk_digests].fixed(chunk.digest.value().high);
    }
  }

  Segment::Digests digests_;
  std::array<ByteWriter, column_count> columns_;
  PreviousRow previous_;
  std::map<std::tuple<std::uint32_t, std::uint32_t, std::string_view, std::string_view>, std::uint64_t> owners_;
};

class SegmentReader {
 public:
  explicit SegmentReader(ByteReader& in) {
    while (columns_.size() < column_count) {
      columns_.emplace_back(in.sized());
    }
    has_digests_ = !columns_[chunk_digests].at_end();

    for (ByteReader& table = columns_[owner_table]; !table.at_end();) {
      check_limit(owners_.size() + 1, max_segment_pieces, "the number of owners in a catalog segment");
      owners_.push_back({table.varint32(), table.varint32(),
                         std::string{table.string(max_name_bytes, "the length of an owner's name")},
                         std::string{table.string(max_name_bytes, "the length of an owner's name")}});
    }
  }

  void read(Piece& piece, SkippedFields& skipped) {
    Entry& entry = piece.entry;
    read_kind(piece);
    entry.path = read_path();
    entry.mode = columns_[modes].varint32();
    entry.owner = read_owner();
    entry.modified = {static_cast<std::int64_t>(columns_[seconds].delta(previous_.modified.seconds)),
                      columns_[nanoseconds].delta32(previous_.modified.nanoseconds)};
    previous_.modified = entry.modified;

    read_fields(columns_[fields], piece, skipped);
    attribute_count_ += entry.attributes.size();
    check_limit(attribute_count_, max_segment_attributes, "the number of extended attributes in a catalog segment");

    read_extents(piece);
    check_entry(entry, ErrorCode::damaged);
  }

  void expect_end() const {
    for (const ByteReader& column : columns_) {
      column.expect_end();
    }
  }

 private:
  void read_kind(Piece& piece) {
    const auto kind = columns_[kinds].fixed<std::uint8_t>();
    piece.entry.type = static_cast<EntryType>(kind & type_mask);
    piece.entry.has_hard_links = (kind & linked_flag) != 0;
    piece.is_unfinished = (kind & unfinished_flag) != 0;
    piece.is_abandoned = (kind & abandoned_flag) != 0;
  }

  const std::string& read_path() {
    const std::uint64_t shared_bytes = columns_[shared_lengths].varint();
    if (shared_bytes > previous_.path.size()) {
      fail_damaged("a path shares more than the one before it has");
    }

    previous_.path.resize(shared_bytes);
    previous_.path += columns_[path_tails].terminated();
    path_bytes_ += previous_.path.size();
    check_limit(path_bytes_, max_segment_bytes, "the total length of the paths in a catalog segment");
    return previous_.path;
  }

  std::optional<Owner> read_owner() {
    const std::uint64_t number = columns_[owner_numbers].varint();
    if (number > owners_.size()) {
      fail_damaged("an entry's owner is not in the table");
    }
    return number == 0 ? std::nullopt : std::optional{owners_[number - 1]};
  }

  void read_extents(Piece& piece) {
    const char* const what = "the number of extents in a catalog segment";
    const std::size_t count = columns_[extent_counts].limited(max_segment_extents, what);
    extent_count_ += count;
    check_limit(extent_count_, max_segment_extents, what);

    piece.extents.resize(count);
    piece.entry.size = piece.start_bytes;
    for (Extent& extent : piece.extents) {
      const std::uint64_t coded = columns_[extent_sizes].varint();
      extent.size_bytes = coded >> 1;
      if (extent.size_bytes == 0) {
        fail_damaged("an extent is empty");
      }
      if ((coded & 1) == 0) {
        extent.chunk = read_chunk(extent.size_bytes);
      }

      // Both terms are below 2^63.
      piece.entry.size += extent.size_bytes;
      check_limit(piece.entry.size, max_file_bytes, "the size of a file");
    }
  }

  ChunkRef read_chunk(std::uint64_t size_bytes) {
    ChunkRef chunk;
    chunk.block = columns_[chunk_places].delta32(previous_.block);
    chunk.offset_bytes = columns_[chunk_places].delta32(previous_.expected_offset(chunk.block));

    previous_.block = chunk.block;
    previous_.chunk_end = chunk.offset_bytes + size_bytes;
    if (previous_.chunk_end > max_block_bytes) {
      fail_damaged("a chunk lies outside any block");
    }

    if (has_digests_) {
      chunk.digest = {columns_[chunk_digests].fixed<std::uint64_t>(), columns_[chunk_digests].fixed<std::uint64_t>()};
    }
    return chunk;
  }

  std::vector<ByteReader> columns_;
  std::vector<Owner> owners_;
  bool has_digests_ = false;
  PreviousRow previous_;
  std::uint64_t path_bytes_ = 0;
  std::uint64_t extent_count_ = 0;
  std::uint64_t attribute_count_ = 0;
};

void check_place(const Piece& piece, bool is_first, bool is_last) {
  const bool is_part = piece.is_continuation() || piece.is_unfinished || piece.is_abandoned;
  if (piece.entry.type != EntryType::file && (is_part || !piece.extents.empty())) {
    fail_damaged("an entry that is not a file has content");
  }
  if ((piece.is_continuation() && !is_first) || (piece.is_unfinished && (!is_last || piece.extents.empty())) ||
      (piece.is_abandoned && (piece.is_unfinished || !piece.is_continuation()))) {
    fail_damaged("a part of a file is out of place");
  }
}

}  // namespace

void Segment::write(ByteWriter& out, Digests digests) const {
  // A piece that was taken over from a copy has none.
  for_each_chunk([&](const Extent& extent) { digests = extent.chunk->digest ? digests : Digests::drop; });

  SegmentWriter writer{digests};
  for (const Piece& piece : pieces) {
    writer.add(piece);
  }

  out.varint(pieces.size());
  for (const ByteWriter& column : writer.columns()) {
    out.sized(column.view());
  }
}

Segment Segment::read(ByteReader& in) {
  Segment segment;
  segment.pieces.resize(in.limited(max_segment_pieces, "the number of entries in a catalog segment"));
  if (segment.pieces.empty()) {
    fail_damaged("a catalog segment is empty");
  }

  SegmentReader reader{in};
  for (Piece& piece : segment.pieces) {
    reader.read(piece, segment.skipped_in_pieces);
    check_place(piece, &piece == &segment.pieces.front(), &piece == &segment.pieces.back());
  }
  reader.expect_end();

  segment.skipped_after_columns = read_extension(in, [](std::uint64_t tag, ByteReader) { return tag == padding_tag; });
  return segment;
}

}  // namespace coffret::format
