#include "write/archive_builder.hpp"

#include "base/assert.hpp"

#include <algorithm>

namespace coffret::write {
namespace {

using format::mebibyte;

// A stretch ends with the first block that takes it past one of these two.
constexpr std::uint64_t due_stretch_bytes = 16 * mebibyte;
constexpr std::size_t due_pieces = 2048;

// Past one of these two it ends at once. One more piece, of this weight and 4 MiB of attributes, stays within every
// limit.
constexpr std::size_t full_pieces = 8192;
constexpr std::uint64_t full_weight_bytes = 2 * mebibyte;
constexpr std::uint64_t extent_weight_bytes = 40;

/// A lighter segment joins the new entries before it, so that many versions do not grind the catalog to crumbs.
constexpr std::uint64_t min_lone_segment_weight_bytes = 16 * format::kibibyte;

std::uint64_t weight_of(const format::Piece& piece) {
  return format::catalog_weight_bytes(piece.entry) + piece.extents.size() * extent_weight_bytes;
}

/// How far small files fill a block. To read one is to decode all of them, so up to the default level, which is for
/// speed, they get half of a large block.
std::size_t small_files_bytes(const WriterOptions& options) {
  const std::uint64_t whole_bytes = options.block_bytes;
  return options.level > default_level ? whole_bytes : std::max(whole_bytes / 2, std::min(whole_bytes, 2 * mebibyte));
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
      block_bytes_{setup.options.block_bytes},
      small_files_bytes_{small_files_bytes(setup.options)},
      is_solid_{setup.options.solid},
      shares_chunks_{setup.options.deduplicate},
      pipeline_{setup},
      blocks_{setup, pipeline_},
      chunker_{cut_rule_for(setup.options)},
      keyed_sizes_{pipeline_.output().keyed_sizes()} {}

format::Piece ArchiveBuilder::read(Entry entry, Source* content) {
  COFFRET_ASSERT(content == nullptr || entry.type == EntryType::file);

  reporter_.check_cancelled();
  start_entry(content != nullptr ? entry.size : 0);

  format::Piece piece{std::move(entry)};
  piece.entry.size = 0;
  if (content != nullptr) {
    try {
      add_content(piece, *content);
    } catch (...) {
      abandon(piece);
      throw;
    }
  }
  return piece;
}

void ArchiveBuilder::start_entry(std::uint64_t expected_bytes) {
  // A small file in one block takes one block to read, and one block's damage to lose. But blocks that end with files
  // would show the sizes of files, so with encryption they end inside one.
  expected_bytes_ = expected_bytes;
  const bool is_full_of_small_files =
      keyed_sizes_ == nullptr && is_small_entry() && blocks_.used_bytes() + expected_bytes >= small_files_bytes_;
  if (!is_solid_ || blocks_.room_bytes() == 0 || is_full_of_small_files) {
    blocks_.close_block();
  }

  if (is_segment_full() || is_stretch_due()) {
    close_stretch();
  }
}

void ArchiveBuilder::add_content(format::Piece& piece, Source& content) {
  chunker_.start(content);
  copied_ = dynamic_cast<CopiedSource*>(&content);

  while (true) {
    reporter_.check_cancelled();

    // After a full block comes an empty one.
    const Chunker::Next next = chunker_.next(blocks_.room_bytes() > 0 ? blocks_.room_bytes() : block_bytes_);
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

  if (keyed_sizes_ == nullptr || size_bytes == 1) {
    store(piece, chunk);
  } else if (!share_parts(piece, chunk)) {
    store_splitting(piece, chunk);
  }
}

/// For a chunk that may have been split when it was stored.
bool ArchiveBuilder::share_parts(format::Piece& piece, const Chunk& chunk) {
  if (!shares_chunks_) {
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
                            (!is_solid_ || expected_bytes_ == block_bytes_);
  if (is_lone_file || blocks_.used_bytes() + chunk.bytes.size() <= keyed_fill_limit()) {
    store(piece, chunk);
    return;
  }

  const std::size_t head_bytes = std::min(keyed_sizes_->split_point(chunk), blocks_.room_bytes());
  store(piece, Chunk::of(chunk.bytes.first(head_bytes)));
  end_block(piece);
  store(piece, Chunk::of(chunk.bytes.subspan(head_bytes)));
}

/// A block that a large file has taken past the limit for small ones must not end just where that file does.
std::size_t ArchiveBuilder::keyed_fill_limit() const {
  const std::size_t small_limit = keyed_sizes_->fill_limit(blocks_.open_block(), small_files_bytes_);
  return is_small_entry() && blocks_.used_bytes() <= small_limit
             ? small_limit
             : keyed_sizes_->fill_limit(blocks_.open_block(), block_bytes_);
}

void ArchiveBuilder::store(format::Piece& piece, const Chunk& chunk) {
  if (chunk.bytes.size() > blocks_.room_bytes()) {
    end_block(piece);
  }
  add_extent(piece, {chunk.bytes.size(), blocks_.store(chunk.bytes, chunk.digest)});
}

void ArchiveBuilder::end_block(format::Piece& piece) {
  blocks_.close_block();
  if (is_stretch_due()) {
    continue_in_next_segment(piece);
  }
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
    close_stretch();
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
  if (!segment_.pieces.empty()) {
    close_stretch();
  }

  Stretch shared{.shared_segment = previous_version_->index.segments[position],
                 .stamps = std::exchange(kept_stamps_, {})};
  if (shared.stamps == *previous_version_->stamps_at(position)) {
    shared.shared_stamps_offset = previous_version_->index.extension.stamp_offset(position);
  }
  pipeline_.output().push(std::move(shared));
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
    close_stretch();
  }

  segment_weight_bytes_ += weight_of(piece);
  stamps_.stamps.push_back(stamp);
  if (segment_.pieces.emplace_back(std::move(piece)).is_unfinished) {
    close_stretch();
  }
}

bool ArchiveBuilder::is_segment_full(std::size_t more_extents) const {
  return segment_.pieces.size() >= full_pieces ||
         segment_weight_bytes_ + more_extents * extent_weight_bytes >= full_weight_bytes;
}

bool ArchiveBuilder::is_stretch_due() const {
  return blocks_.used_bytes() == 0 &&
         (blocks_.stretch_bytes() >= due_stretch_bytes || segment_.pieces.size() >= due_pieces);
}

void ArchiveBuilder::close_stretch() {
  blocks_.end_stretch();
  pipeline_.close_stretch(std::exchange(segment_, {}), std::exchange(stamps_, {}));
  segment_weight_bytes_ = 0;
}

WriteSummary ArchiveBuilder::finish(std::optional<std::vector<std::string>> mount_points) {
  reporter_.check_cancelled();
  totals_.mount_points = std::move(mount_points);
  copy_kept_rows();
  close_stretch();

  // With a slow codec most of the job may be this wait, and after it comes the commit.
  pipeline_.output().drain();
  reporter_.check_cancelled();

  return {.entries = totals_.entry_count,
          .content_bytes = totals_.content_bytes,
          .archive_bytes = pipeline_.output().finish(totals_),
          .shared_bytes = totals_.shared_bytes};
}

}  // namespace coffret::write
