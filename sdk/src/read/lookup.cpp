#include "read/lookup.hpp"

#include "format/path.hpp"

#include <algorithm>
#include <numeric>

namespace coffret::read {
namespace {

constexpr std::uint64_t segment_cache_bytes = 32 * format::mebibyte;
constexpr std::uint64_t cache_overhead_bytes = 256;
constexpr int max_link_hops = 16;

[[noreturn]] void fail_part_lost() {
  format::fail_damaged("a part of the file's catalog is lost");
}

}  // namespace

Lookup::Lookup(IndexedArchive& archive, std::uint64_t cache_bytes)
    : archive_{archive}, origins_(archive.segments().size()), segments_{segment_cache_bytes}, blocks_{cache_bytes} {
  for (std::size_t position = 1; position < origins_.size(); ++position) {
    const format::SegmentOutline& before = archive.segments()[position - 1].outline;
    const bool passes_through = before.continued_bytes > 0 && before.piece_count == 1;
    origins_[position] = passes_through ? origins_[position - 1] : position - 1;

    const format::SegmentOutline& outline = archive.segments()[position].outline;
    is_sorted_ = is_sorted_ && !format::path_less(outline.lowest_path, before.highest_path) &&
                 !format::path_less(outline.highest_path, outline.lowest_path) &&
                 !format::path_less(before.highest_path, before.lowest_path);
  }
}

std::shared_ptr<const format::Segment> Lookup::segment_at(std::size_t position) {
  const auto sorted = segment(position);
  return {sorted, &sorted->segment};
}

std::shared_ptr<const Buffer> Lookup::block(format::BlockNumber number) {
  return blocks_.get(number, [&] {
    Buffer decoded = archive_.decode_block(number);
    const std::uint64_t weight = decoded.size() + cache_overhead_bytes;
    return SharedCache<Buffer>::Loaded{std::move(decoded), weight};
  });
}

std::shared_ptr<const Lookup::SortedSegment> Lookup::segment(std::size_t position) {
  return segments_.get(position, [&] {
    SharedCache<SortedSegment>::Loaded loaded{{archive_.load_segment(position).segment}, 0};
    const std::vector<format::Piece>& pieces = loaded.value.segment.pieces;

    std::vector<std::uint32_t>& rows = loaded.value.rows_by_path;
    rows.resize(pieces.size());
    std::iota(rows.begin(), rows.end(), 0);
    std::stable_sort(rows.begin(), rows.end(),
                     [&](auto left, auto right) { return pieces[left].entry.path < pieces[right].entry.path; });

    for (const format::Piece& piece : pieces) {
      loaded.weight += format::memory_bytes(piece);
    }
    return loaded;
  });
}

Lookup::PiecePointer Lookup::last_row_with(std::string_view path, std::size_t position, std::uint64_t before) {
  const auto sorted = segment(position);
  const std::vector<format::Piece>& pieces = sorted->segment.pieces;

  const auto end = std::partition_point(sorted->rows_by_path.begin(), sorted->rows_by_path.end(), [&](std::size_t row) {
    const Entry& entry = pieces[row].entry;
    return entry.path == path ? entry.locator < before : entry.path < path;
  });

  const bool is_found = end != sorted->rows_by_path.begin() && pieces[*std::prev(end)].entry.path == path;
  return is_found ? PiecePointer{sorted, &pieces[*std::prev(end)]} : nullptr;
}

std::optional<Entry> Lookup::find(std::string_view path, std::uint64_t before) {
  const std::vector<format::SegmentRecord>& records = archive_.segments();

  std::size_t first = 0;
  std::size_t end = records.size();
  if (is_sorted_) {
    const auto is_before = [path](const auto& record) { return record.outline.lies_before(path); };
    const auto is_not_after = [path](const auto& record) { return !record.outline.lies_after(path); };
    first = std::ranges::partition_point(records, is_before) - records.begin();
    end = std::ranges::partition_point(records, is_not_after) - records.begin();
  }

  for (std::size_t position = end; position-- > first;) {
    if (Locator{position, 0}.pack() >= before || !records[position].outline.may_hold(path)) {
      continue;
    }

    const PiecePointer piece = last_row_with(path, position, before);
    if (piece && piece->is_unfinished) {
      fail_part_lost();
    }
    if (piece && !piece->is_abandoned) {
      return piece->entry;
    }
    if (piece) {
      const std::size_t origin = origins_[position];
      before = Locator{origin, records[origin].outline.piece_count - std::size_t{1}}.pack();
    }
  }
  return std::nullopt;
}

Entry Lookup::resolve(Entry entry) {
  for (int hops = 1; entry.type == EntryType::hard_link; ++hops) {
    format::check_limit(hops, max_link_hops, "the length of a chain of hard links");

    std::optional<Entry> target = find(entry.link_target, entry.locator);
    if (!target || target->type == EntryType::directory) {
      throw dangling_link(entry);
    }
    entry = *std::move(target);
  }
  return entry;
}

Entry Lookup::file_behind(const Entry& entry) {
  Entry file = resolve(entry);
  if (file.type != EntryType::file) {
    throw Error{ErrorCode::invalid_argument, "it is not a file"};
  }
  return file;
}

Lookup::PiecePointer Lookup::last_piece(const Entry& entry) {
  if (const Locator place = Locator::unpack(entry.locator); place.segment < origins_.size()) {
    const auto sorted = segment(place.segment);
    const std::vector<format::Piece>& pieces = sorted->segment.pieces;
    if (place.row < pieces.size() && pieces[place.row].entry.path == entry.path) {
      return {sorted, &pieces[place.row]};
    }
  }
  throw Error{ErrorCode::invalid_argument, "the entry does not come from this archive"};
}

Lookup::PiecePointer Lookup::piece_holding(const PiecePointer& last, std::uint64_t offset) {
  if (offset >= last->start_bytes) {
    return last;
  }

  // Every piece before a file's last one ends its segment.
  const std::size_t last_position = Locator::unpack(last->entry.locator).segment;
  if (last_position == 0) {
    fail_part_lost();
  }

  const auto records = archive_.segments().begin();
  const auto after = std::partition_point(records + origins_[last_position] + 1, records + last_position,
                                          [&](const auto& record) { return record.outline.continued_bytes <= offset; });
  const auto sorted = segment(after - records - 1);
  const format::Piece& piece = sorted->segment.pieces.back();

  if (!piece.is_unfinished || piece.entry.path != last->entry.path || offset < piece.start_bytes ||
      offset >= piece.entry.size || piece.entry.size != after->outline.continued_bytes) {
    fail_part_lost();
  }
  return {sorted, &piece};
}

format::Piece Lookup::piece_at(const Entry& entry, std::uint64_t offset) {
  format::Piece piece = *piece_holding(last_piece(entry), offset);
  piece.entry.locator = entry.locator;
  return piece;
}

Locator Lookup::first_place_of(const Entry& entry) {
  return Locator::unpack(piece_holding(last_piece(entry), 0)->entry.locator);
}

std::size_t Lookup::read(const Entry& entry, std::uint64_t offset, ByteSpan buffer) {
  const PiecePointer last = last_piece(entry);

  std::size_t done = 0;
  while (done < buffer.size() && offset + done < last->entry.size) {
    done += read_piece(*piece_holding(last, offset + done), offset + done, buffer.subspan(done));
  }
  return done;
}

std::size_t Lookup::read_piece(const format::Piece& piece, std::uint64_t offset, ByteSpan buffer) {
  std::size_t done = 0;
  std::uint64_t skip_bytes = offset - piece.start_bytes;

  for (auto extent = piece.extents.begin(); extent != piece.extents.end() && done < buffer.size(); ++extent) {
    if (skip_bytes >= extent->size_bytes) {
      skip_bytes -= extent->size_bytes;
      continue;
    }

    const std::size_t count = std::min<std::uint64_t>(extent->size_bytes - skip_bytes, buffer.size() - done);
    if (extent->chunk) {
      const std::shared_ptr<const Buffer> decoded = block(extent->chunk->block);
      std::copy_n(chunk_bytes(*extent, decoded->view()).data() + skip_bytes, count, buffer.data() + done);
    } else {
      std::fill_n(buffer.data() + done, count, 0);
    }

    done += count;
    skip_bytes = 0;
  }
  return done;
}

}  // namespace coffret::read
