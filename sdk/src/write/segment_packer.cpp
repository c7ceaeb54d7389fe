#include "write/segment_packer.hpp"

#include <algorithm>

namespace coffret::write {
namespace {

using format::mebibyte;

/// Unless blocks outlast segments, a stretch also ends with the first block that takes it past this.
constexpr std::size_t due_pieces = 2048;

// Past one of these two a segment ends at once. One more piece, of this weight and 4 MiB of attributes, stays within
// every limit.
constexpr std::size_t full_pieces = 8192;
constexpr std::uint64_t full_weight_bytes = 2 * mebibyte;
constexpr std::uint64_t extent_weight_bytes = 40;

/// Segments that wait for their blocks are in memory, so past this weight the blocks close.
constexpr std::uint64_t max_closed_weight_bytes = 32 * mebibyte;

/// A lighter segment joins the new entries before it, so that many versions do not grind the catalog to crumbs.
constexpr std::uint64_t min_lone_segment_weight_bytes = 16 * format::kibibyte;

std::uint64_t weight_of(const format::Piece& piece) {
  return format::catalog_weight_bytes(piece.entry) + piece.extents.size() * extent_weight_bytes;
}

bool is_light(const format::Segment& segment) {
  std::uint64_t weight = 0;
  return std::ranges::all_of(segment.pieces, [&weight](const format::Piece& piece) {
    weight += weight_of(piece);
    return weight < min_lone_segment_weight_bytes;
  });
}

}  // namespace

void SegmentPacker::push(format::Piece piece, format::Stamp stamp) {
  copy_kept_rows();
  count(piece);
  append(std::move(piece), stamp);
}

void SegmentPacker::keep(EarlierPiece piece, format::Stamp stamp) {
  if (holds_too_much()) {
    close_stretch();
  }

  const bool continues_run = last_kept_ && last_kept_->position == piece.position && last_kept_->row + 1 == piece.row;
  if (!continues_run) {
    copy_kept_rows();
    // An index lists a segment once, though an entry may be given twice.
    if (piece.row > 0 || shared_positions_.contains(piece.position) ||
        (!segment_.pieces.empty() && is_light(*piece.segment))) {
      push(piece.get(), stamp);
      return;
    }
  }

  count(piece.get());
  kept_stamps_.stamps.push_back(stamp);
  if (piece.row + 1 < piece.segment->pieces.size()) {
    last_kept_ = std::move(piece);
    return;
  }

  last_kept_.reset();
  share_segment(piece.position);
}

void SegmentPacker::share_segment(std::size_t position) {
  shared_positions_.insert(position);
  close_segment();

  Stretch shared{.shared_segment = previous_version_->index.segments[position],
                 .stamps = std::exchange(kept_stamps_, {})};
  if (shared.stamps == *previous_version_->stamps_at(position)) {
    shared.shared_stamps_offset = previous_version_->index.extension.stamp_offset(position);
  }
  hold({.shared = std::move(shared)});
}

/// For a run of rows that has not reached the end of its segment.
void SegmentPacker::copy_kept_rows() {
  if (const std::optional<EarlierPiece> last = std::exchange(last_kept_, std::nullopt)) {
    for (std::size_t row = 0; row <= last->row; ++row) {
      append(last->segment->pieces[row], kept_stamps_.at(row));
    }
    kept_stamps_ = {};
  }
}

void SegmentPacker::count(const format::Piece& piece) {
  if (!piece.is_unfinished && !piece.is_abandoned) {
    const std::int64_t seconds = piece.entry.modified.seconds;
    totals_.entry_count += 1;
    totals_.content_bytes += piece.entry.size;
    totals_.newest_seconds = std::max(totals_.newest_seconds.value_or(seconds), seconds);
  }
}

void SegmentPacker::append(format::Piece piece, format::Stamp stamp) {
  // Only pieces that are taken over from an earlier version find the segment like this.
  const bool is_heavy = piece.extents.size() * extent_weight_bytes > 2 * full_weight_bytes;
  if (!segment_.pieces.empty() && (is_segment_full() || is_heavy)) {
    close_segment();
  }

  segment_weight_bytes_ += weight_of(piece);
  stamps_.stamps.push_back(stamp);
  if (segment_.pieces.emplace_back(std::move(piece)).is_unfinished) {
    close_segment();
  }
}

bool SegmentPacker::is_segment_full(std::size_t more_extents) const {
  return segment_.pieces.size() >= full_pieces ||
         segment_weight_bytes_ + more_extents * extent_weight_bytes >= full_weight_bytes;
}

bool SegmentPacker::is_stretch_due() const {
  const bool has_many_pieces = !gathers_ && segment_.pieces.size() >= due_pieces;
  return blocks_.used_bytes() == 0 && (blocks_.stretch_bytes() >= Layout::due_stretch_bytes || has_many_pieces);
}

bool SegmentPacker::holds_too_much() const {
  return closed_weight_bytes_ >= max_closed_weight_bytes;
}

void SegmentPacker::close_segment() {
  if (!segment_.pieces.empty()) {
    closed_weight_bytes_ += std::exchange(segment_weight_bytes_, 0);
    hold({std::exchange(segment_, {}), std::exchange(stamps_, {})});
  }
}

/// This may run while a caller has a piece that it has yet to push, so it must not move any chunk.
void SegmentPacker::hold(ClosedSegment segment) {
  closed_segments_.push_back(std::move(segment));
  if (!gathers_ || blocks_.stretch_bytes() == 0) {
    close_stretch();
  }
}

void SegmentPacker::close_stretch() {
  blocks_.end_stretch();
  if (!segment_.pieces.empty()) {
    closed_segments_.push_back({std::exchange(segment_, {}), std::exchange(stamps_, {})});
  }

  segment_weight_bytes_ = 0;
  closed_weight_bytes_ = 0;
  pipeline_.close_stretch(std::exchange(closed_segments_, {}));
}

void SegmentPacker::move_chunks(const BlockPacker::Move& move) {
  for (ClosedSegment& closed : closed_segments_) {
    std::ranges::for_each(closed.segment.pieces, move);
  }
  std::ranges::for_each(segment_.pieces, move);
}

Totals SegmentPacker::finish() {
  copy_kept_rows();
  close_stretch();
  return totals_;
}

}  // namespace coffret::write
