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

std::size_t BlockPacker::Lane::used_bytes() const {
  return batch_used_bytes - (batch.block_ends.empty() ? 0 : batch.block_ends.back());
}

bool BlockPacker::Lane::has(format::BlockNumber block) const {
  const std::size_t blocks = batch.block_ends.size() + (used_bytes() > 0 ? 1 : 0);
  return block >= batch.first_block && block - batch.first_block < blocks;
}

bool BlockPacker::Lane::holds(const format::ChunkRef& place, ByteView bytes) const {
  const std::vector<std::size_t>& ends = batch.block_ends;
  const std::size_t row = place.block - batch.first_block;
  const std::size_t start = (row == 0 ? 0 : ends[row - 1]) + place.offset_bytes;
  const std::size_t end = row == ends.size() ? batch_used_bytes : ends[row];
  return start + bytes.size() <= end && std::ranges::equal(batch.buffer->view().subspan(start, bytes.size()), bytes);
}

// While versions are copied, the places of chunks outlive the writer in a table that it cannot correct.
BlockPacker::BlockPacker(const Setup& setup, CodingPipeline& pipeline, OnSorted on_sorted)
    : pipeline_{pipeline},
      memory_{setup.options, setup.plans.blocks, setup.layout},
      sorts_files_{setup.layout.gathers && setup.known_chunks == nullptr},
      on_sorted_{std::move(on_sorted)},
      shares_chunks_{setup.options.deduplicate},
      history_{setup, pipeline},
      own_chunks_{setup.sink.can_read_back() ? setup.options.chunk_index_bytes
                                             : std::min(setup.options.chunk_index_bytes, max_pipe_index_bytes)},
      chunks_{setup.known_chunks != nullptr ? *setup.known_chunks : own_chunks_},
      unindexed_previous_version_{setup.known_chunks != nullptr ? nullptr : setup.previous_version},
      decode_budget_{setup.options.solid ? setup.layout.block_bytes : 0},
      lanes_(setup.layout.separates_kinds ? setup.plans.blocks.kinds.size() : 1),
      current_{&lanes_.front()},
      version_first_block_{pipeline.output().next_block()},
      copies_{setup.options.threads} {
  const std::vector<codec::ContentKind>& kinds = setup.plans.blocks.kinds;
  for (std::size_t row = 0; row < lanes_.size(); ++row) {
    lanes_[row].block_bytes = setup.layout.block_bytes_of(kinds[row]);
    lanes_[row].bytes_of_kind.resize(kinds.size());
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

  const Lane* lane = lane_with(place->block);
  if (lane == nullptr && !is_free_to_compare(place->block) && !decode_budget_.allows(place->block, chunk.size())) {
    return std::nullopt;
  }

  copies_.finish(*place, chunk.size());
  const bool is_equal = lane != nullptr ? lane->holds(*place, chunk) : history_.holds(*place, chunk);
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
      const bool is_past = place && place->block < next_block_ && lane_with(place->block) == nullptr;
      if (is_past && !is_free_to_compare(place->block) && budget.allows(place->block, chunk.bytes.size())) {
        repeats.push_back({chunk.bytes.size(), place});
      }
    }
  }
  history_.expect(repeats);
}

const BlockPacker::Lane* BlockPacker::lane_with(format::BlockNumber block) const {
  const auto lane = std::ranges::find_if(lanes_, [block](const Lane& each) { return each.has(block); });
  return lane != lanes_.end() ? &*lane : nullptr;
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
  current_ = &lanes_[lanes_.size() > 1 ? kind : 0];
}

format::ChunkRef BlockPacker::store(ByteView chunk, const format::Digest& digest,
                                    const std::shared_ptr<const void>& owner) {
  COFFRET_ASSERT(chunk.size() <= room_bytes());

  Lane& lane = *current_;
  const format::ChunkRef place{open_block(), static_cast<std::uint32_t>(lane.used_bytes()), digest};
  memory_.admit(kind_, chunk.size(), place.offset_bytes + chunk.size());
  if (lane.used_bytes() == 0) {
    start_block(lane);
  }

  copies_.copy(chunk, owner, place, lane.batch.buffer->span().data() + lane.batch_used_bytes);
  lane.batch_used_bytes += chunk.size();
  lane.bytes_of_kind[kind_] += chunk.size();
  stretch_bytes_ += chunk.size();

  if (sorts_files_ && std::exchange(lane.last_file, file_number_) != file_number_) {
    lane.order.add_file(place.offset_bytes);
  }
  if (shares_chunks_ && chunk.size() >= min_shared_bytes) {
    chunks().insert(place);
    if (sorts_files_) {
      lane.indexed_chunks.push_back(place);
    }
  }
  return place;
}

void BlockPacker::start_block(Lane& lane) {
  format::check_limit(next_block_ + std::uint64_t{1}, std::numeric_limits<format::BlockNumber>::max(),
                      "the number of blocks");

  if (!lane.batch.buffer) {
    const auto open_batches = std::ranges::count_if(lanes_, [](const Lane& each) { return each.batch_used_bytes > 0; });
    lane.batch = {pipeline_.new_buffer(Layout::min_batch_bytes + lane.block_bytes, open_batches), next_block_};
  }
  next_block_ += 1;
}

format::BlockNumber BlockPacker::open_block() const {
  return used_bytes() > 0
             ? static_cast<format::BlockNumber>(current_->batch.first_block + current_->batch.block_ends.size())
             : next_block_;
}

std::uint64_t BlockPacker::held_bytes() const {
  std::uint64_t bytes = 0;
  for (const Lane& lane : lanes_) {
    bytes += lane.batch_used_bytes;
  }
  return bytes;
}

void BlockPacker::close_block(Lane& lane) {
  if (lane.used_bytes() == 0) {
    return;
  }
  if (sorts_files_) {
    sort_block(lane);
  }

  const auto main_kind = std::ranges::max_element(lane.bytes_of_kind) - lane.bytes_of_kind.begin();
  std::ranges::fill(lane.bytes_of_kind, 0);
  lane.batch.block_kinds.push_back(main_kind);
  lane.batch.block_ends.push_back(lane.batch_used_bytes);

  if (lane.batch_used_bytes >= Layout::min_batch_bytes || lanes_.size() > 1 || sorts_files_) {
    submit_batch(lane);
  }
}

/// The block is alone in its batch.
void BlockPacker::sort_block(Lane& lane) {
  BlockOrder order = std::exchange(lane.order, {});
  std::vector<format::ChunkRef> moved_chunks = std::exchange(lane.indexed_chunks, {});
  lane.last_file = 0;

  copies_.finish_all();
  Buffer sorted{lane.batch_used_bytes};
  if (!order.sort(lane.batch.buffer->view().first(sorted.size()), sorted.span())) {
    return;
  }

  lane.batch.buffer->swap(sorted);
  for (format::ChunkRef& chunk : moved_chunks) {
    chunk.offset_bytes = order.new_offset(chunk.offset_bytes);
    chunks().insert(chunk);
  }
  on_sorted_(lane.batch.first_block, order);
}

void BlockPacker::submit_batch(Lane& lane) {
  if (lane.batch_used_bytes == 0) {
    return;
  }

  lane.batch.copies = copies_.start_all();
  const Batch batch = std::exchange(lane.batch, {});
  lane.batch_used_bytes = 0;
  last_batch_first_block_ = batch.first_block;
  last_batch_blocks_ = batch.block_ends.size();

  CodedBatch coded = pipeline_.submit(batch);
  if (shares_chunks_) {
    history_.add(batch, std::move(coded));
  }
}

/// The largest block goes first, so that the others are coded beside it and not before it.
void BlockPacker::end_stretch() {
  while (held_bytes() > 0) {
    Lane& lane = *std::ranges::max_element(lanes_, {}, &Lane::batch_used_bytes);
    close_block(lane);
    submit_batch(lane);
  }
  stretch_bytes_ = 0;

  if (shares_chunks_) {
    history_.start_stretch();
  }
}

}  // namespace coffret::write
