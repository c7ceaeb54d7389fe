#include "write/archive_builder.hpp"

#include "base/assert.hpp"

#include <algorithm>

namespace coffret::write {

ArchiveBuilder::ArchiveBuilder(const Setup& setup)
    : reporter_{setup.options.observer},
      layout_{setup.layout},
      classifier_{setup.plans.classifier},
      is_first_version_{setup.previous_version == nullptr},
      is_solid_{setup.options.solid},
      shares_chunks_{setup.options.deduplicate},
      pipeline_{setup,
                [this] {
                  reporter_.check_cancelled();
                  report_progress(piece_in_work_ != nullptr ? std::string_view{piece_in_work_->entry.path} : "");
                }},
      blocks_{setup, pipeline_, [this](const BlockPacker::Move& move) { move_chunks(move); }},
      segments_{setup, blocks_, pipeline_},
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

  if (segments_.is_stretch_due() || segments_.holds_too_much()) {
    segments_.close_stretch();
  } else if (segments_.is_segment_full()) {
    segments_.close_segment();
  }
}

void ArchiveBuilder::add_content(format::Piece& piece, Source& content) {
  chunker_.start(content);
  copied_ = dynamic_cast<CopiedSource*>(&content);

  while (true) {
    reporter_.check_cancelled();
    if (segments_.holds_too_much()) {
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

    if (segments_.is_segment_full(piece.extents.size())) {
      continue_in_next_segment(piece);
    }

    const std::uint64_t size_before = piece.entry.size;
    if (next.chunk) {
      add_chunk(piece, *next.chunk);
    } else {
      add_extent(piece, stored.value_or(format::Extent{next.hole_bytes}));
      shared_bytes_ += stored ? stored->size_bytes : 0;
    }

    progress_.content_bytes += piece.entry.size - size_before;
    report_progress(piece.entry.path);
  }
}

void ArchiveBuilder::add_chunk(format::Piece& piece, const Chunk& chunk) {
  const std::size_t size_bytes = chunk.bytes.size();
  if (const std::optional<format::ChunkRef> stored = blocks_.find(chunk.bytes, chunk.digest)) {
    shared_bytes_ += size_bytes;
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
  if (!shares_chunks_ || (is_first_version_ && !split_chunks_.contains(chunk.digest.low))) {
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
    shared_bytes_ += chunk.bytes.size();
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
  if (segments_.is_stretch_due()) {
    end_stretch(piece);
  }
}

void ArchiveBuilder::end_stretch(format::Piece& piece) {
  continue_in_next_segment(piece);
  segments_.close_stretch();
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
    segments_.close_segment();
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

void ArchiveBuilder::keep(EarlierPiece piece, format::Stamp stamp) {
  reporter_.check_cancelled();
  segments_.keep(std::move(piece), stamp);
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

void ArchiveBuilder::move_chunks(const BlockPacker::Move& move) {
  segments_.move_chunks(move);
  if (piece_in_work_ != nullptr) {
    move(*piece_in_work_);
  }
}

WriteSummary ArchiveBuilder::finish(std::optional<std::vector<std::string>> mount_points) {
  reporter_.check_cancelled();
  Totals totals = segments_.finish();
  totals.shared_bytes = shared_bytes_;
  totals.mount_points = std::move(mount_points);

  // With a slow codec most of the job may be this wait, and after it comes the commit.
  pipeline_.drain();
  reporter_.check_cancelled();

  return {.entries = totals.entry_count,
          .content_bytes = totals.content_bytes,
          .archive_bytes = pipeline_.output().finish(totals),
          .shared_bytes = totals.shared_bytes};
}

}  // namespace coffret::write
