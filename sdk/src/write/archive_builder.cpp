#include "write/archive_builder.hpp"

#include "base/assert.hpp"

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

ArchiveBuilder::ArchiveBuilder(const Setup& setup)
    : reporter_{setup.options.observer},
      previous_version_{setup.previous_version},
      layout_{setup.layout},
      classifier_{setup.plans.classifier},
      is_solid_{setup.options.solid},
      shares_chunks_{setup.options.deduplicate},
      pipeline_{setup,
                [this] {
                  reporter_.check_cancelled();
                  report_progress(piece_in_work_ != nullptr ? std::string_view{piece_in_work_->entry.path} : "");
                }},
      blocks_{setup, pipeline_, [this](const BlockPacker::Move& move) { move_chunks(move); }},
      chunker_{cut_rule_for(setup.options, setup.plans)},
      keyed_sizes_{pipeline_.output().keyed_sizes()} {}

format::Piece ArchiveBuilder::read(Entry entry, Source* content) {
  COFFRET_ASSERT(content == nullptr || entry.type == EntryType::file);

  reporter_.check_cancelled();
  start_entry(content != nullptr ? entry.size : 0);

  format::Piece piece{std::move(entry)};
  piece.entry.size = 0;
  if (content != nullptr) {
    blocks_.start_file();
    piece_in_work_ = &piece;
    try {
      add_content(piece, *content);
    } catch (...) {
      piece_in_work_ = nullptr;
      abandon(piece);
      throw;
    }
    piece_in_work_ = nullptr;
  }
  return piece;
}

void ArchiveBuilder::start_entry(std::uint64_t expected_bytes) {
  expected_bytes_ = expected_bytes;
  has_stored_ = false;
  if (!is_solid_ || blocks_.room_bytes() == 0) {
    blocks_.close_block();
  }

  if (is_stretch_due() || holds_too_much()) {
    close_stretch();
  } else if (is_segment_full()) {
    close_segment();
  }
}

void ArchiveBuilder::add_content(format::Piece& piece, Source& content) {
  chunker_.start(content);
  copied_ = dynamic_cast<CopiedSource*>(&content);

  while (true) {
    reporter_.check_cancelled();
    if (holds_too_much()) {
      end_stretch(piece);
    }

    // After a full block comes an empty one.
    const Chunker::Next next = chunker_.next(blocks_.room_bytes() > 0 ? blocks_.room_bytes() : layout_.block_bytes);
    const bool has_run_out = !next.chunk && next.hole_bytes == 0;
    const std::optional<format::Extent> stored =
        has_run_out && copied_ != nullptr ? copied_->skip_stored_chunk() : std::nullopt;
    if (has_run_out && !stored) {
      return;
    }

    if (is_segment_full(piece.extents.size())) {
      continue_in_next_segment(piece);
    }

    const std::uint64_t size_before = piece.entry.size;
    if (next.chunk) {
      add_chunk(piece, *next.chunk);
    } else {
      add_extent(piece, stored.value_or(format::Extent{next.hole_bytes}));
      totals_.shared_bytes += stored ? stored->size_bytes : 0;
    }

    progress_.content_bytes += piece.entry.size - size_before;
    report_progress(piece.entry.path);
  }
}

void ArchiveBuilder::add_chunk(format::Piece& piece, const Chunk& chunk) {
  const std::size_t size_bytes = chunk.bytes.size();
  if (const std::optional<format::ChunkRef> stored = blocks_.find(chunk.bytes, chunk.digest)) {
    totals_.shared_bytes += size_bytes;
    add_extent(piece, {size_bytes, stored});
    return;
  }

  blocks_.select(chunk.kind ? *chunk.kind : classifier_->kind_of(chunk.bytes));
  if (keyed_sizes_ == nullptr || size_bytes == 1) {
    make_room_for_small_file(piece);
    store(piece, chunk);
  } else if (!share_parts(piece, chunk)) {
    store_splitting(piece, chunk);
  }
}

/// For a chunk that may have been split when it was stored.
bool ArchiveBuilder::share_parts(format::Piece& piece, const Chunk& chunk) {
  // Which chunks an earlier version has split is not known.
  if (!shares_chunks_ || (previous_version_ == nullptr && !split_chunks_.contains(chunk.digest.low))) {
    return false;
  }

  const Chunk head = Chunk::of(chunk.bytes.first(keyed_sizes_->split_point(chunk)));
  const std::optional<format::ChunkRef> stored_head = blocks_.find(head.bytes, head.digest);
  if (!stored_head) {
    return false;
  }

  const Chunk tail = Chunk::of(chunk.bytes.subspan(head.bytes.size()));
  const std::optional<format::ChunkRef> stored_tail = blocks_.find(tail.bytes, tail.digest);
  if (stored_tail) {
    totals_.shared_bytes += chunk.bytes.size();
    add_extent(piece, {head.bytes.size(), stored_head});
    add_extent(piece, {tail.bytes.size(), stored_tail});
  }
  return stored_tail.has_value();
}

void ArchiveBuilder::store_splitting(format::Piece& piece, const Chunk& chunk) {
  if (blocks_.room_bytes() == 0) {
    end_block(piece);
  }

  // A file that is one chunk, and has a block to itself, shows its size however it is split.
  const bool is_lone_file = blocks_.used_bytes() == 0 && chunk.bytes.size() == expected_bytes_ &&
                            (!is_solid_ || expected_bytes_ == layout_.block_bytes);
  if (is_lone_file || blocks_.used_bytes() + chunk.bytes.size() <= keyed_fill_limit()) {
    store(piece, chunk);
    return;
  }

  split_chunks_.insert(chunk.digest.low);
  const std::size_t head_bytes = std::min(keyed_sizes_->split_point(chunk), blocks_.room_bytes());
  store(piece, Chunk::of(chunk.bytes.first(head_bytes)));
  end_block(piece);
  store(piece, Chunk::of(chunk.bytes.subspan(head_bytes)));
}

/// A block that a large file has taken past the limit for small ones must not end just where that file does.
std::size_t ArchiveBuilder::keyed_fill_limit() const {
  const std::size_t small_limit = keyed_sizes_->fill_limit(blocks_.open_block(), layout_.small_files_bytes);
  return is_small_entry() && blocks_.used_bytes() <= small_limit
             ? small_limit
             : keyed_sizes_->fill_limit(blocks_.open_block(), layout_.block_bytes);
}

/// A small file in one block takes one block to read, and one block's damage to lose. But blocks that end with files
/// would show the sizes of files, so with encryption they end inside one.
void ArchiveBuilder::make_room_for_small_file(format::Piece& piece) {
  const bool starts_small_file = !has_stored_ && is_small_entry() && keyed_sizes_ == nullptr && !layout_.gathers;
  if (starts_small_file && blocks_.used_bytes() + expected_bytes_ >= layout_.small_files_bytes) {
    end_block(piece);
  }
}

void ArchiveBuilder::store(format::Piece& piece, const Chunk& chunk) {
  if (chunk.bytes.size() > blocks_.room_bytes()) {
    end_block(piece);
  }
  if (blocks_.stretch_bytes() + chunk.bytes.size() > layout_.max_stretch_bytes()) {
    end_stretch(piece);
  }

  has_stored_ = true;
  add_extent(piece, {chunk.bytes.size(), blocks_.store(chunk.bytes, chunk.digest, chunker_.owner())});
}

void ArchiveBuilder::end_block(format::Piece& piece) {
  blocks_.close_block();
  if (is_stretch_due()) {
    end_stretch(piece);
  }
}

void ArchiveBuilder::end_stretch(format::Piece& piece) {
  continue_in_next_segment(piece);
  close_stretch();
}

void ArchiveBuilder::add_extent(format::Piece& piece, const format::Extent& extent) {
  format::check_limit(extent.size_bytes, format::max_file_bytes - piece.entry.size, "the rest of a file");
  if (copied_ != nullptr && extent.chunk) {
    copied_->note_stored(piece.entry.size, extent);
  }

  piece.entry.size += extent.size_bytes;
  piece.extents.push_back(extent);
}

void ArchiveBuilder::continue_in_next_segment(format::Piece& piece) {
  if (piece.extents.empty()) {
    close_segment();
    return;
  }

  format::Piece rest{piece.entry, piece.entry.size};
  piece.is_unfinished = true;
  push(std::exchange(piece, std::move(rest)));
}

/// What was read stays in its blocks, unreferenced. Earlier segments cannot be called back, so a last piece voids them.
void ArchiveBuilder::abandon(format::Piece& piece) {
  if (piece.is_continuation()) {
    piece.extents.clear();
    piece.is_abandoned = true;
    push(std::move(piece));
  }
}

void ArchiveBuilder::prefer_chunks_of(const format::Piece& piece) {
  piece.for_each_chunk([this](const format::Extent& extent) { blocks_.prefer(*extent.chunk); });
}

void ArchiveBuilder::push(format::Piece piece, format::Stamp stamp) {
  copy_kept_rows();
  count(piece);
  append(std::move(piece), stamp);
}

void ArchiveBuilder::keep(EarlierPiece piece, format::Stamp stamp) {
  reporter_.check_cancelled();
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

void ArchiveBuilder::share_segment(std::size_t position) {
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
void ArchiveBuilder::copy_kept_rows() {
  if (const std::optional<EarlierPiece> last = std::exchange(last_kept_, std::nullopt)) {
    for (std::size_t row = 0; row <= last->row; ++row) {
      append(last->segment->pieces[row], kept_stamps_.at(row));
    }
    kept_stamps_ = {};
  }
}

bool ArchiveBuilder::is_stored_at(const format::ChunkRef& place, ByteView bytes) {
  reporter_.check_cancelled();
  return blocks_.earlier_version_holds(place, bytes);
}

void ArchiveBuilder::report_added(const std::string& path, std::uint64_t unread_bytes) {
  const bool was_read = progress_.content_bytes != entry_start_bytes_;
  progress_.entries += 1;
  progress_.content_bytes += was_read ? 0 : unread_bytes;
  entry_start_bytes_ = progress_.content_bytes;

  reporter_.entry_done(path);
  report_progress(path);
}

void ArchiveBuilder::report_progress(std::string_view path) {
  progress_.archive_bytes = pipeline_.output().written_bytes();
  progress_.pending_bytes =
      layout_.gathers ? blocks_.held_bytes() + pipeline_.pending_bytes() : pipeline_.pending_bytes();
  progress_.path = path;
  reporter_.progress(progress_);
}

void ArchiveBuilder::count(const format::Piece& piece) {
  if (!piece.is_unfinished && !piece.is_abandoned) {
    const std::int64_t seconds = piece.entry.modified.seconds;
    totals_.entry_count += 1;
    totals_.content_bytes += piece.entry.size;
    totals_.newest_seconds = std::max(totals_.newest_seconds.value_or(seconds), seconds);
  }
}

void ArchiveBuilder::append(format::Piece piece, format::Stamp stamp) {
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

bool ArchiveBuilder::is_segment_full(std::size_t more_extents) const {
  return segment_.pieces.size() >= full_pieces ||
         segment_weight_bytes_ + more_extents * extent_weight_bytes >= full_weight_bytes;
}

bool ArchiveBuilder::is_stretch_due() const {
  const bool has_many_pieces = !layout_.gathers && segment_.pieces.size() >= due_pieces;
  return blocks_.used_bytes() == 0 && (blocks_.stretch_bytes() >= Layout::due_stretch_bytes || has_many_pieces);
}

bool ArchiveBuilder::holds_too_much() const {
  return closed_weight_bytes_ >= max_closed_weight_bytes;
}

void ArchiveBuilder::close_segment() {
  if (!segment_.pieces.empty()) {
    closed_weight_bytes_ += std::exchange(segment_weight_bytes_, 0);
    hold({std::exchange(segment_, {}), std::exchange(stamps_, {})});
  }
}

/// This may run while a caller has a piece that it has yet to push, so it must not move any chunk.
void ArchiveBuilder::hold(ClosedSegment segment) {
  closed_segments_.push_back(std::move(segment));
  if (!layout_.gathers || blocks_.stretch_bytes() == 0) {
    close_stretch();
  }
}

void ArchiveBuilder::close_stretch() {
  blocks_.end_stretch();
  if (!segment_.pieces.empty()) {
    closed_segments_.push_back({std::exchange(segment_, {}), std::exchange(stamps_, {})});
  }

  segment_weight_bytes_ = 0;
  closed_weight_bytes_ = 0;
  pipeline_.close_stretch(std::exchange(closed_segments_, {}));
}

/// Only what is still in memory can refer to a block that was open until now.
void ArchiveBuilder::move_chunks(const BlockPacker::Move& move) {
  const auto follow = [&](format::Piece& piece) {
    for (format::Extent& extent : piece.extents) {
      if (extent.chunk) {
        move(*extent.chunk);
      }
    }
  };

  for (ClosedSegment& closed : closed_segments_) {
    std::ranges::for_each(closed.segment.pieces, follow);
  }
  std::ranges::for_each(segment_.pieces, follow);
  if (piece_in_work_ != nullptr) {
    follow(*piece_in_work_);
  }
}

WriteSummary ArchiveBuilder::finish(std::optional<std::vector<std::string>> mount_points) {
  reporter_.check_cancelled();
  totals_.mount_points = std::move(mount_points);
  copy_kept_rows();
  close_stretch();

  // With a slow codec most of the job may be this wait, and after it comes the commit.
  pipeline_.drain();
  reporter_.check_cancelled();

  return {.entries = totals_.entry_count,
          .content_bytes = totals_.content_bytes,
          .archive_bytes = pipeline_.output().finish(totals_),
          .shared_bytes = totals_.shared_bytes};
}

}  // namespace coffret::write
