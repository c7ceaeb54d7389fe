// Lookup is random access to one version: from a path to its entry, and from an offset in a file to its bytes. It
// caches segments and blocks, since small reads would otherwise decode them again and again.
#pragma once

#include <coffret/reader.hpp>

#include "base/shared_cache.hpp"
#include "blocks/block_store.hpp"
#include "catalog/indexed_archive.hpp"
#include "catalog/row_table.hpp"
#include "catalog/segment_budget.hpp"
#include "catalog/traversal.hpp"

#include <limits>
#include <optional>
#include <span>
#include <vector>

namespace coffret::catalog {

/// Safe to use from several threads.
class Lookup {
 public:
  Lookup(IndexedArchive& archive, std::uint64_t cache_bytes, bool reads_ahead = false);

  /// The last entry with this path among those whose locator is below `before`.
  std::optional<Entry> find(std::string_view path, std::uint64_t before = std::numeric_limits<std::uint64_t>::max());

  /// The entry itself, unless it is a hard link.
  Entry resolve(Entry entry);

  /// The same, but throws unless that is a file.
  Entry file_behind(const Entry& entry);

  /// The piece that holds this offset, or else the last one. It has the entry's locator.
  format::Piece piece_at(const Entry& entry, std::uint64_t offset);

  /// Where the entry's first piece is.
  Locator first_place_of(const Entry& entry);

  /// `entry` is a file.
  std::size_t read(const Entry& entry, std::uint64_t offset, ByteSpan buffer);

  /// `entry` is a file.
  std::vector<ByteRange> holes(const Entry& entry);

  std::shared_ptr<const format::Segment> segment_at(std::size_t position);
  blocks::BlockStore& blocks() { return blocks_; }

 private:
  struct SortedSegment {
    format::Segment segment;
    RowTable rows;

    /// Where in its file each extent ends, row after row; and where in that list each row begins.
    std::vector<std::uint64_t> extent_ends;
    std::vector<std::uint32_t> first_extents;
  };

  /// A row, which keeps its segment alive.
  struct PiecePointer {
    std::shared_ptr<const SortedSegment> sorted;
    std::size_t row = 0;

    explicit operator bool() const { return sorted != nullptr; }
    const format::Piece& operator*() const { return sorted->segment.pieces[row]; }
    const format::Piece* operator->() const { return &**this; }

    std::span<const std::uint64_t> extent_ends() const {
      return std::span{sorted->extent_ends}.subspan(sorted->first_extents[row], (*this)->extents.size());
    }
  };

  std::shared_ptr<const SortedSegment> segment(std::size_t position);

  /// `before` is above the locator of the segment's first row.
  PiecePointer last_row_with(std::string_view path, std::size_t position, std::uint64_t before);
  PiecePointer last_piece(const Entry& entry);
  PiecePointer piece_holding(const PiecePointer& last, std::uint64_t offset);
  std::size_t read_piece(const PiecePointer& piece, std::uint64_t offset, ByteSpan buffer);

  IndexedArchive& archive_;

  /// For each segment that starts with a continuation, the segment in which that file began.
  std::vector<std::size_t> origins_;

  /// Whether no segment has a path that comes before one in the segment before.
  bool is_sorted_ = true;

  SegmentBudget segment_budget_;
  SharedCache<SortedSegment> segments_;
  blocks::BlockStore blocks_;
  blocks::BlockStore::Spill spill_;  // for `read`: a caller that asks for read-ahead means to read much
};

}  // namespace coffret::catalog
