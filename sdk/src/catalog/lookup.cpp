#include "catalog/lookup.hpp"

#include "format/path.hpp"

#include <algorithm>

namespace coffret::catalog {
namespace {

constexpr int max_link_hops = 16;

[[noreturn]] void fail_part_lost() {
  format::fail_damaged("a part of the file's catalog is lost");
}

}  // namespace

Lookup::Lookup(IndexedArchive& archive, std::uint64_t cache_bytes, bool reads_ahead)
    : archive_{archive},
      origins_(archive.segments().size()),
      segment_budget_{archive.segments().size()},
      segments_{SegmentBudget::initial_bytes},
      blocks_{[&archive](format::BlockNumber number) { return archive.stored_block(number); },
              {.budget_bytes = cache_bytes,
               .ahead = reads_ahead ? blocks::StoreOptions::Ahead::decode : blocks::StoreOptions::Ahead::nothing,
               .block_count = archive.layout().index.next_block,
               .is_secret = archive.access().unsealer.is_encrypted(),
               .bound = archive.access().codecs.memory_bound()}},
      spill_{reads_ahead ? blocks::BlockStore::Spill::allowed : blocks::BlockStore::Spill::never} {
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

std::shared_ptr<const Lookup::SortedSegment> Lookup::segment(std::size_t position) {
  segment_budget_.note_use();
  return segments_.get(position, [&] {
    format::Segment decoded = archive_.load_segment(position).segment;
    RowTable rows{decoded};
    SharedCache<SortedSegment>::Loaded loaded{{std::move(decoded), std::move(rows)}, 0};

    std::vector<std::uint64_t>& ends = loaded.value.extent_ends;
    for (const format::Piece& piece : loaded.value.segment.pieces) {
      loaded.value.first_extents.push_back(static_cast<std::uint32_t>(ends.size()));
      std::uint64_t end = piece.start_bytes;
      for (const format::Extent& extent : piece.extents) {
        end += extent.size_bytes;
        ends.push_back(end);
      }
      loaded.weight += format::memory_bytes(piece) + piece.extents.size() * sizeof(end);
    }

    segments_.set_max_weight(segment_budget_.note_load(position, loaded.weight));
    return loaded;
  });
}

Lookup::PiecePointer Lookup::last_row_with(std::string_view path, std::size_t position, std::uint64_t before) {
  const auto sorted = segment(position);
  const std::optional<std::size_t> row =
      sorted->rows.find(sorted->segment, path, before - 1 - Locator{position, 0}.pack());
  return row ? PiecePointer{sorted, *row} : PiecePointer{};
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
      return {sorted, place.row};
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
  return {sorted, sorted->segment.pieces.size() - 1};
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
    done += read_piece(piece_holding(last, offset + done), offset + done, buffer.subspan(done));
  }
  return done;
}

std::size_t Lookup::read_piece(const PiecePointer& piece, std::uint64_t offset, ByteSpan buffer) {
  const std::span<const std::uint64_t> ends = piece.extent_ends();
  Buffer room;
  std::size_t done = 0;

  for (std::size_t row = std::ranges::upper_bound(ends, offset) - ends.begin();
       row < ends.size() && done < buffer.size(); ++row) {
    const format::Extent& extent = piece->extents[row];
    const std::uint64_t left_bytes = ends[row] - (offset + done);
    const std::size_t count = std::min<std::uint64_t>(left_bytes, buffer.size() - done);

    if (extent.chunk) {
      const blocks::Lease lease = blocks_.lease(extent, spill_);
      std::copy_n(lease.bytes(extent, room.reset(lease.room_bytes(extent))).last(left_bytes).data(), count,
                  buffer.data() + done);
    } else {
      std::fill_n(buffer.data() + done, count, 0);
    }
    done += count;
  }
  return done;
}

std::vector<ByteRange> Lookup::holes(const Entry& entry) {
  const PiecePointer last = last_piece(entry);
  std::vector<ByteRange> found;

  for (std::uint64_t offset = 0; offset < last->entry.size;) {
    const PiecePointer piece = piece_holding(last, offset);
    for (const format::Extent& extent : piece->extents) {
      const std::uint64_t start = std::exchange(offset, offset + extent.size_bytes);
      if (extent.chunk) {
        continue;
      }

      if (found.empty() || found.back().end != start) {
        found.push_back({start});
      }
      found.back().end = offset;
    }
  }
  return found;
}

}  // namespace coffret::catalog
