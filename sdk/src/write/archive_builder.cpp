#include "write/archive_builder.hpp"

#include "io/file_source.hpp"

#include <algorithm>
#include <limits>

namespace coffret::write {
namespace {

using format::kibibyte;
using format::mebibyte;

/// Small enough to be hashed while it is in the cache, and to be verified for a short read.
constexpr std::size_t chunk_bytes = 256 * kibibyte;
constexpr std::size_t min_batch_bytes = 256 * kibibyte;

// A stretch ends with the first block that takes it past one of these two.
constexpr std::uint64_t due_stretch_bytes = 16 * mebibyte;
constexpr std::size_t due_pieces = 2048;

// Past one of these two it ends at once. One more entry, of at most 4 MiB of attributes, stays within every limit.
constexpr std::size_t full_pieces = 8192;
constexpr std::uint64_t full_weight_bytes = 2 * mebibyte;
constexpr std::uint64_t extent_weight_bytes = 40;

}  // namespace

ArchiveBuilder::ArchiveBuilder(Sink& sink, CodingPlans plans, const WriterOptions& options)
    : reporter_{options.observer},
      block_bytes_{options.block_bytes},
      is_solid_{options.solid},
      pipeline_{sink, std::move(plans), options} {}

void ArchiveBuilder::add(Entry entry, Source* content) {
  reporter_.check_cancelled();
  start_entry(content != nullptr ? entry.size : 0);

  format::Piece piece{std::move(entry)};
  piece.entry.size = 0;
  if (content != nullptr) {
    add_content(piece, *content);
  }

  segment_weight_bytes_ += format::catalog_weight_bytes(piece.entry);
  summary_.entries += 1;
  summary_.content_bytes += piece.entry.size;
  segment_.pieces.push_back(std::move(piece));
}

void ArchiveBuilder::start_entry(std::uint64_t expected_bytes) {
  // A small file in one block takes one block to read, and one block's damage to lose.
  const std::size_t room_bytes = block_bytes_ - block_used_bytes();
  if (!is_solid_ || room_bytes == 0 || (expected_bytes >= room_bytes && expected_bytes <= block_bytes_ / 4)) {
    seal_block();
  }

  if (is_stretch_over()) {
    close_stretch();
  }
}

void ArchiveBuilder::add_content(format::Piece& piece, Source& content) {
  for (bool has_more = true; has_more;) {
    reporter_.check_cancelled();
    if (block_used_bytes() == block_bytes_) {
      seal_block();
    }
    if (!piece.extents.empty() && is_stretch_over()) {
      continue_in_next_segment(piece);
    }

    const ByteSpan room = block_room();
    try {
      has_more = add_next_extents(piece, content, room.first(std::min(room.size(), chunk_bytes)));
    } catch (...) {
      abandon(piece);
      throw;
    }
  }
}

/// Reads one chunk into `room`, and the hole after it, if any. Returns false at the end of the content.
bool ArchiveBuilder::add_next_extents(format::Piece& piece, Source& content, ByteSpan room) {
  const ByteView chunk = room.first(io::read_fully(content, room));
  if (!chunk.empty()) {
    const auto offset = static_cast<std::uint32_t>(block_used_bytes());
    add_extent(piece, {chunk.size(), format::ChunkRef{open_block_, offset, format::digest(chunk)}});
    batch_used_bytes_ += chunk.size();
  }
  if (chunk.size() == room.size()) {
    return true;
  }

  const std::uint64_t hole_bytes = content.skip_hole();
  if (hole_bytes > 0) {
    add_extent(piece, {hole_bytes});
  }
  return hole_bytes > 0;
}

void ArchiveBuilder::add_extent(format::Piece& piece, const format::Extent& extent) {
  format::check_limit(extent.size_bytes, format::max_file_bytes - piece.entry.size, "the rest of a file");
  piece.entry.size += extent.size_bytes;
  piece.extents.push_back(extent);
  segment_weight_bytes_ += extent_weight_bytes;
}

void ArchiveBuilder::continue_in_next_segment(format::Piece& piece) {
  format::Piece rest{piece.entry, piece.entry.size};
  piece.is_unfinished = true;
  segment_.pieces.push_back(std::exchange(piece, std::move(rest)));
  close_stretch();
}

/// What was read stays in its blocks, unreferenced. Earlier segments cannot be called back, so a last piece voids them.
void ArchiveBuilder::abandon(format::Piece& piece) {
  if (piece.is_continuation()) {
    piece.extents.clear();
    piece.is_abandoned = true;
    segment_weight_bytes_ += format::catalog_weight_bytes(piece.entry);
    segment_.pieces.push_back(std::move(piece));
  }
}

std::size_t ArchiveBuilder::block_used_bytes() const {
  return batch_used_bytes_ - (batch_ && !batch_->block_ends.empty() ? batch_->block_ends.back() : 0);
}

ByteSpan ArchiveBuilder::block_room() {
  if (!batch_) {
    batch_ = pipeline_.new_batch(min_batch_bytes + block_bytes_);
  }
  return batch_->buffer->span().subspan(batch_used_bytes_, block_bytes_ - block_used_bytes());
}

void ArchiveBuilder::seal_block() {
  if (block_used_bytes() == 0) {
    return;
  }

  format::check_limit(std::uint64_t{open_block_} + 1, std::numeric_limits<format::BlockNumber>::max(),
                      "the number of blocks");
  open_block_ += 1;
  stretch_bytes_ += block_used_bytes();
  batch_->block_ends.push_back(batch_used_bytes_);

  if (batch_used_bytes_ >= min_batch_bytes) {
    submit_batch();
  }
}

void ArchiveBuilder::submit_batch() {
  if (batch_used_bytes_ > 0) {
    pipeline_.submit(*std::exchange(batch_, std::nullopt));
    batch_used_bytes_ = 0;
  }
}

bool ArchiveBuilder::is_stretch_over() const {
  const bool is_due = stretch_bytes_ >= due_stretch_bytes || segment_.pieces.size() >= due_pieces;
  const bool is_full = segment_.pieces.size() >= full_pieces || segment_weight_bytes_ >= full_weight_bytes;
  return is_full || (is_due && block_used_bytes() == 0);
}

void ArchiveBuilder::close_stretch() {
  seal_block();
  submit_batch();

  if (segment_.pieces.empty()) {
    pipeline_.drop_stretch();
    open_block_ = stretch_first_block_;
  } else {
    pipeline_.close_stretch(std::exchange(segment_, {}));
  }

  segment_weight_bytes_ = 0;
  stretch_bytes_ = 0;
  stretch_first_block_ = open_block_;
}

WriteSummary ArchiveBuilder::finish() {
  reporter_.check_cancelled();
  close_stretch();
  summary_.archive_bytes = pipeline_.finish(summary_.entries, summary_.content_bytes);
  return summary_;
}

}  // namespace coffret::write
