#include "format/index.hpp"

#include "format/codec_ids.hpp"
#include "format/path.hpp"

#include <utility>

namespace coffret::format {
namespace {

/// Cutting keeps the order, so a cut path lies between two cut bounds whenever the whole one lies between them.
constexpr std::size_t bound_bytes = 256;

enum IndexTag : std::uint64_t { level_tag = 1, stamps_tag = 2, mount_points_tag = 3, kinds_tag = 4 };

constexpr std::uint64_t max_recorded_level = 9;

template <class Row, class WriteRow>
void write_list(ByteWriter& out, const std::vector<Row>& rows, WriteRow&& write_row) {
  out.varint(rows.size());
  for (const Row& row : rows) {
    write_row(row);
  }
}

/// The list grows with the rows that are really there, not with the count.
template <class ReadRow>
auto read_list(ByteReader& in, std::uint64_t limit, std::string_view what, ReadRow&& read_row) {
  std::vector<decltype(read_row())> rows;
  for (std::size_t left = in.limited(limit, what); left > 0; --left) {
    rows.push_back(read_row());
  }
  return rows;
}

bool has_repeated_number(const std::vector<SegmentRecord>& segments) {
  std::vector<std::uint32_t> numbers(segments.size());
  std::transform(segments.begin(), segments.end(), numbers.begin(), [](const auto& record) { return record.number; });
  std::sort(numbers.begin(), numbers.end());
  return std::adjacent_find(numbers.begin(), numbers.end()) != numbers.end();
}

bool read_index_field(std::uint64_t tag, ByteReader value, IndexExtension& extension) {
  switch (tag) {
    case level_tag: {
      const std::uint64_t level = value.varint();
      if (level == 0 || level > max_recorded_level || !value.at_end()) {
        return false;
      }
      extension.level = static_cast<int>(level);
      return true;
    }
    case stamps_tag: {
      std::uint64_t offset = 0;
      extension.stamp_offsets = read_list(value, max_index_records, "the number of stamp lists",
                                          [&] { return offset = value.delta(offset); });
      return value.at_end();
    }
    case mount_points_tag:
      extension.mount_points = read_list(value, IndexExtension::max_mount_points, "the number of mount points", [&] {
        return std::string{value.string(max_path_bytes, "the length of a path")};
      });
      return value.at_end();
    case kinds_tag:
      extension.kinds = read_list(value, max_codecs, "the number of kinds", [&] { return KindUsage::read(value); });
      return value.at_end();
    default:
      return false;
  }
}

}  // namespace

SegmentOutline SegmentOutline::of(const Segment& segment) {
  const auto [lowest, highest] = std::minmax_element(
      segment.pieces.begin(), segment.pieces.end(),
      [](const Piece& left, const Piece& right) { return path_less(left.entry.path, right.entry.path); });

  return {static_cast<std::uint32_t>(segment.pieces.size()), segment.pieces.front().start_bytes,
          lowest->entry.path.substr(0, bound_bytes), highest->entry.path.substr(0, bound_bytes)};
}

bool SegmentOutline::lies_before(std::string_view path) const {
  return path_less(highest_path, path.substr(0, bound_bytes));
}

bool SegmentOutline::lies_after(std::string_view path) const {
  return path_less(path.substr(0, bound_bytes), lowest_path);
}

bool SegmentOutline::may_hold_within(std::string_view root) const {
  return may_hold(root) || is_within(lowest_path, root);
}

void SegmentRecord::write(ByteWriter& out) const {
  out.varint(number);
  out.varint(offset);
  out.varint(copy_offset);
  out.varint(outline.piece_count);
  out.varint(outline.continued_bytes);
  out.string(outline.lowest_path);
  out.string(outline.highest_path);
}

SegmentRecord SegmentRecord::read(ByteReader& in) {
  const auto read_bound = [&in] { return std::string{in.string(bound_bytes, "the length of a path in the index")}; };
  return {in.varint32(), in.varint(), in.varint(), {in.varint32(), in.varint(), read_bound(), read_bound()}};
}

void SegmentRecordCount::add(const SegmentOutline& outline) {
  records_ += 1;
  path_bytes_ += outline.lowest_path.size() + outline.highest_path.size();
  check_limit(records_, max_index_records, "the number of segments");
  check_limit(path_bytes_, max_index_bytes, "the size of the index");
}

void ChainUsage::write(ByteWriter& out) const {
  write_list(out, codec_ids, [&out](std::uint64_t id) { out.varint(id); });
  out.varint(blocks);
  out.varint(decoded_bytes);
  out.varint(stored_bytes);
}

ChainUsage ChainUsage::read(ByteReader& in) {
  return {read_list(in, max_chain_steps, "the length of a codec chain", [&in] { return in.varint(); }), in.varint(),
          in.varint(), in.varint()};
}

void KindUsage::write(ByteWriter& out) const {
  out.string(name);
  write_list(out, chains, [&out](const ChainUsage& chain) { chain.write(out); });
}

KindUsage KindUsage::read(ByteReader& in) {
  const std::string name{in.string(max_codec_name_bytes, "the name of a kind")};
  if (!is_valid_kind_name(name)) {
    fail_damaged("the name of a kind is not valid");
  }
  return {name, read_list(in, max_codecs, "the number of codec chains", [&in] { return ChainUsage::read(in); })};
}

void IndexExtension::write(ByteWriter& out) const {
  if (level) {
    write_tagged_field(out, level_tag, [this](ByteWriter& value) { value.varint(*level); });
  }
  if (!stamp_offsets.empty()) {
    write_tagged_field(out, stamps_tag, [this](ByteWriter& value) {
      std::uint64_t previous = 0;
      write_list(value, stamp_offsets,
                 [&](std::uint64_t offset) { value.delta(offset, std::exchange(previous, offset)); });
    });
  }
  if (mount_points) {
    write_tagged_field(out, mount_points_tag, [this](ByteWriter& value) {
      write_list(value, *mount_points, [&](const std::string& path) { value.string(path); });
    });
  }
  if (!kinds.empty()) {
    write_tagged_field(out, kinds_tag, [this](ByteWriter& value) {
      write_list(value, kinds, [&value](const KindUsage& kind) { kind.write(value); });
    });
  }
}

IndexExtension IndexExtension::read(ByteReader& in) {
  IndexExtension extension;
  extension.skipped =
      read_extension(in, [&](std::uint64_t tag, ByteReader value) { return read_index_field(tag, value, extension); });
  return extension;
}

const BlockMapRecord* Index::map_of(BlockNumber block) const {
  const auto after = std::partition_point(block_maps.begin(), block_maps.end(),
                                          [block](const BlockMapRecord& map) { return map.first_block <= block; });
  return after == block_maps.begin() ? nullptr : &*std::prev(after);
}

std::optional<Session> Index::session_at(std::uint64_t offset) const {
  const auto after = std::partition_point(sessions.begin(), sessions.end(),
                                          [offset](const auto& record) { return record.start_offset <= offset; });
  return after == sessions.begin() ? std::nullopt : std::optional{std::prev(after)->session};
}

void Index::write(ByteWriter& out) const {
  const auto write_row = [&out](const auto& row) { row.write(out); };

  write_list(out, codecs, write_row);
  write_list(out, dictionary_offsets, [&out](std::uint64_t offset) { out.varint(offset); });
  write_list(out, block_maps, [&out](const BlockMapRecord& map) {
    out.varint(map.first_block);
    out.varint(map.offset);
  });
  write_list(out, segments, write_row);
  write_list(out, sessions, [&out](const SessionRecord& record) {
    out.varint(record.start_offset);
    out.raw(record.session);
  });
  out.varint(next_block);
  out.varint(next_segment);

  out.varint(entry_count);
  out.varint(content_bytes);
  out.varint(catalog_bytes);
  out.varint(dictionary_bytes);
  out.varint(shared_bytes);
  out.delta(newest_seconds, 0);
  write_list(out, chains, write_row);
  extension.write(out);
}

Index Index::read(ByteReader& in) {
  const auto read_map = [&in] { return BlockMapRecord{in.varint32(), in.varint()}; };
  const auto read_session = [&in] {
    SessionRecord record{in.varint()};
    in.fill(record.session);
    return record;
  };

  Index index{
      .codecs = read_list(in, max_codecs, "the number of codecs", [&in] { return CodecRecord::read(in); }),
      .dictionary_offsets =
          read_list(in, max_dictionaries, "the number of dictionaries", [&in] { return in.varint(); }),
      .block_maps = read_list(in, max_index_records, "the number of block maps", read_map),
      .segments = read_list(in, max_index_records, "the number of segments", [&in] { return SegmentRecord::read(in); }),
      .sessions = read_list(in, max_index_records, "the number of versions", read_session),
      .next_block = in.varint32(),
      .next_segment = in.varint32(),
      .entry_count = in.varint(),
      .content_bytes = in.varint(),
      .catalog_bytes = in.varint(),
      .dictionary_bytes = in.varint(),
      .shared_bytes = in.varint(),
      .newest_seconds = static_cast<std::int64_t>(in.delta(0)),
      .chains = read_list(in, max_codecs, "the number of codec chains", [&in] { return ChainUsage::read(in); }),
      .extension = IndexExtension::read(in),
  };

  const auto is_not_rising = [](const auto& left, const auto& right) { return left.first_block >= right.first_block; };
  if (std::adjacent_find(index.block_maps.begin(), index.block_maps.end(), is_not_rising) != index.block_maps.end()) {
    fail_damaged("the block maps are out of order");
  }
  if (!std::ranges::is_sorted(index.sessions, {}, &SessionRecord::start_offset)) {
    fail_damaged("the sessions are out of order");
  }
  if (has_repeated_number(index.segments)) {
    fail_damaged("a segment is listed twice");
  }
  return index;
}

void BlockMap::write(ByteWriter& out) const {
  std::uint64_t previous = 0;
  write_list(out, offsets, [&](std::uint64_t offset) { out.varint(offset - std::exchange(previous, offset)); });
}

BlockMap BlockMap::read(ByteReader& in) {
  std::uint64_t offset = 0;
  BlockMap map{read_list(in, max_map_blocks, "the number of blocks in a map", [&] { return offset += in.varint(); })};
  in.expect_end();
  return map;
}

}  // namespace coffret::format
