#include "write/block_packer.hpp"

#include "base/assert.hpp"

#include <algorithm>
#include <limits>

namespace coffret::write {
namespace {

/// A shorter chunk codes to about as little as a reference to it would take.
constexpr std::size_t min_shared_bytes = 64;

/// More would only hold chunks that are out of a pipe's reach.
constexpr std::uint64_t max_pipe_index_bytes = 4 * format::mebibyte;

}  // namespace

std::size_t BlockPacker::OpenBatch::used_bytes() const {
  return batch_used_bytes - (batch.block_ends.empty() ? 0 : batch.block_ends.back());
}

bool BlockPacker::OpenBatch::has(format::BlockNumber block) const {
  const std::size_t blocks = batch.block_ends.size() + (used_bytes() > 0 ? 1 : 0);
  return block >= batch.first_block && block - batch.first_block < blocks;
}

bool BlockPacker::OpenBatch::holds(const format::ChunkRef& place, ByteView bytes) const {
  const std::vector<std::size_t>& ends = batch.block_ends;
  const std::size_t row = place.block - batch.first_block;
  const std::size_t start = (row == 0 ? 0 : ends[row - 1]) + place.offset_bytes;
  const std::size_t end = row == ends.size() ? batch_used_bytes : ends[row];
  return start + bytes.size() <= end && std::ranges::equal(batch.buffer->view().subspan(start, bytes.size()), bytes);
}

BlockPacker::BlockPacker(const Setup& setup, CodingPipeline& pipeline, OnArranged on_arranged)
    : pipeline_{pipeline},
      memory_{setup.options, setup.plans.blocks, setup.layout},
      plan_{setup.plans.blocks},
      layout_{setup.layout},
      on_arranged_{std::move(on_arranged)},
      shares_chunks_{setup.options.deduplicate},
      history_{setup, pipeline},
      own_chunks_{setup.sink.can_read_back() ? setup.options.chunk_index_bytes
                                             : std::min(setup.options.chunk_index_bytes, max_pipe_index_bytes)},
      chunks_{setup.known_chunks != nullptr ? *setup.known_chunks : own_chunks_},
      unindexed_previous_version_{setup.known_chunks != nullptr ? nullptr : setup.previous_version},
      decode_budget_{setup.options.solid ? setup.layout.block_bytes : 0},
      open_batches_(layout_.separates_kinds && !layout_.gathers ? plan_.kinds.size() : 1),
      current_{&open_batches_.front()},
      version_first_block_{pipeline.output().next_block()},
      copies_{setup.options.threads} {
  // While versions are copied, the places of chunks outlive the writer in a table that it cannot correct.
  if (layout_.gathers && setup.known_chunks == nullptr) {
    arrangement_.emplace(plan_, layout_);
  }
}

/// A version that reads no file has no need of the earlier chunks.
ChunkIndex& BlockPacker::chunks() {
  if (PreviousVersion* previous_version = std::exchange(unindexed_previous_version_, nullptr)) {
    previous_version->index_chunks(chunks_);
  }
  return chunks_;
}

std::optional<format::ChunkRef> BlockPacker::find(ByteView chunk, const format::Digest& digest) {
  const std::optional<format::ChunkRef> place = shares_chunks_ ? chunks().find(digest) : std::nullopt;
  if (!place || place->block >= next_block_) {
    return std::nullopt;
  }

  const OpenBatch* open = open_batch_with(place->block);
  if (open == nullptr && !is_free_to_compare(place->block) && !decode_budget_.allows(place->block, chunk.size())) {
    return std::nullopt;
  }

  copies_.finish(*place, chunk.size());
  const bool is_equal = open != nullptr ? open->holds(*place, chunk) : history_.holds(*place, chunk);
  return is_equal ? place : std::nullopt;
}

void BlockPacker::expect(const ComingChunks& coming) {
  if (!shares_chunks_) {
    return;
  }

  DecodeBudget::Forecast budget{decode_budget_};
  std::vector<format::Extent> repeats;
  for (const std::span<const Chunk> chunks : coming) {
    for (const Chunk& chunk : chunks) {
      const std::optional<format::ChunkRef> place = chunks_.find(chunk.digest);
      const bool is_past = place && place->block < next_block_ && open_batch_with(place->block) == nullptr;
      if (is_past && !is_free_to_compare(place->block) && budget.allows(place->block, chunk.bytes.size())) {
        repeats.push_back({chunk.bytes.size(), place});
      }
    }
  }
  history_.expect(repeats);
}

const BlockPacker::OpenBatch* BlockPacker::open_batch_with(format::BlockNumber block) const {
  const auto open = std::ranges::find_if(open_batches_, [block](const OpenBatch& each) { return each.has(block); });
  return open != open_batches_.end() ? &*open : nullptr;
}

/// The last batch is still in memory. What an earlier version has is always shared, since that is what `add` is for.
bool BlockPacker::is_free_to_compare(format::BlockNumber block) const {
  const bool is_in_last_batch =
      block >= last_batch_first_block_ && block - last_batch_first_block_ < last_batch_blocks_;
  return is_in_last_batch || block < version_first_block_;
}

bool BlockPacker::earlier_version_holds(const format::ChunkRef& place, ByteView bytes) {
  return place.block < version_first_block_ && history_.decoded_block_holds(place, bytes);
}

void BlockPacker::prefer(const format::ChunkRef& chunk) {
  if (shares_chunks_) {
    chunks().insert(chunk);
  }
}

void BlockPacker::select(codec::KindNumber kind) {
  kind_ = kind;
  current_ = &open_batches_[open_batches_.size() > 1 ? kind : 0];
}

format::ChunkRef BlockPacker::store(ByteView chunk, const format::Digest& digest,
                                    const std::shared_ptr<const void>& owner) {
  COFFRET_ASSERT(chunk.size() <= room_bytes());

  OpenBatch& open = *current_;
  const format::ChunkRef place{open_block(), static_cast<std::uint32_t>(open.used_bytes()), digest};
  memory_.admit(kind_, chunk.size(), place.offset_bytes + chunk.size());
  if (open.used_bytes() == 0) {
    start_block(open);
  }

  copies_.copy(chunk, owner, place, open.batch.buffer->span().data() + open.batch_used_bytes);
  open.batch_used_bytes += chunk.size();
  open.tally.add(kind_, chunk.size());
  stretch_bytes_ += chunk.size();

  if (arrangement_) {
    arrangement_->add_chunk(file_number_, kind_, chunk.size());
  }
  if (shares_chunks_ && chunk.size() >= min_shared_bytes) {
    chunks().insert(place);
    if (arrangement_) {
      gathered_chunks_.push_back(place);
    }
  }
  return place;
}

format::BlockNumber BlockPacker::take_block_number() {
  format::check_limit(next_block_ + std::uint64_t{1}, std::numeric_limits<format::BlockNumber>::max(),
                      "the number of blocks");
  return next_block_++;
}

void BlockPacker::start_block(OpenBatch& open) {
  const format::BlockNumber number = take_block_number();
  if (!open.batch.buffer) {
    const auto filling =
        std::ranges::count_if(open_batches_, [](const OpenBatch& each) { return each.batch_used_bytes > 0; });
    open.batch = {pipeline_.new_buffer(Layout::min_batch_bytes + layout_.block_bytes, filling), number};
  }
}

format::BlockNumber BlockPacker::open_block() const {
  return used_bytes() > 0
             ? static_cast<format::BlockNumber>(current_->batch.first_block + current_->batch.block_ends.size())
             : next_block_;
}

std::uint64_t BlockPacker::held_bytes() const {
  std::uint64_t bytes = arranged_bytes_;
  for (const OpenBatch& open : open_batches_) {
    bytes += open.batch_used_bytes;
  }
  return bytes;
}

void BlockPacker::close_block(OpenBatch& open) {
  if (open.used_bytes() == 0) {
    return;
  }

  codec::KindTally tally = std::exchange(open.tally, {});
  if (arrangement_) {
    submit_arranged(open);
    return;
  }

  open.batch.block_kinds.push_back(std::move(tally));
  open.batch.block_ends.push_back(open.batch_used_bytes);
  if (open.batch_used_bytes >= Layout::min_batch_bytes || open_batches_.size() > 1) {
    submit_batch(open);
  }
}

/// The open block becomes one or more, which take its number and the next ones.
void BlockPacker::submit_arranged(OpenBatch& open) {
  copies_.finish_all();
  Batch gathered = std::exchange(open.batch, {});
  const ByteView content = gathered.buffer->view().first(std::exchange(open.batch_used_bytes, 0));
  Arrangement arrangement = std::exchange(*arrangement_, Arrangement{plan_, layout_});

  std::vector<Batch> batches;
  next_block_ = gathered.first_block;
  for (const Arrangement::Block& block : arrangement.arrange(content)) {
    batches.push_back({block.is_whole(content) ? gathered.buffer : block.join(),
                       take_block_number(),
                       {block.tally.total_bytes()},
                       {block.tally}});
  }
  gathered.buffer.reset();

  const auto move = [&](format::ChunkRef& chunk) {
    if (chunk.block == gathered.first_block) {
      const Arrangement::Place place = arrangement.place_of(chunk.offset_bytes);
      chunk.block += place.block_row;
      chunk.offset_bytes = place.offset_bytes;
    }
  };
  for (format::ChunkRef& chunk : std::exchange(gathered_chunks_, {})) {
    move(chunk);
    chunks().insert(chunk);
  }
  on_arranged_([&move](format::Piece& piece) {
    for (format::Extent& extent : piece.extents) {
      if (extent.chunk) {
        move(*extent.chunk);
      }
    }
  });

  // The largest goes first, so that the others are coded beside it and not before it.
  std::ranges::stable_sort(batches, std::greater{}, [](const Batch& batch) { return batch.block_ends.back(); });
  arranged_bytes_ = content.size();
  for (Batch& batch : batches) {
    arranged_bytes_ -= batch.block_ends.back();
    submit(std::exchange(batch, {}));
  }
}

void BlockPacker::submit_batch(OpenBatch& open) {
  if (std::exchange(open.batch_used_bytes, 0) > 0) {
    open.batch.copies = copies_.start_all();
    submit(std::exchange(open.batch, {}));
  }
}

void BlockPacker::submit(const Batch& batch) {
  last_batch_first_block_ = batch.first_block;
  last_batch_blocks_ = batch.block_ends.size();

  CodedBatch coded = pipeline_.submit(batch);
  if (shares_chunks_) {
    history_.add(batch, std::move(coded));
  }
}

void BlockPacker::end_stretch() {
  for (OpenBatch& open : open_batches_) {
    close_block(open);
    submit_batch(open);
  }
  stretch_bytes_ = 0;

  if (shares_chunks_) {
    history_.start_stretch();
  }
}

}  // namespace coffret::write
