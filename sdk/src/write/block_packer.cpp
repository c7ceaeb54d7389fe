#include "write/block_packer.hpp"

#include "base/assert.hpp"

#include <algorithm>
#include <limits>

namespace coffret::write {
namespace {

constexpr std::size_t min_batch_bytes = 256 * format::kibibyte;

/// A shorter chunk codes to about as little as a reference to it would take.
constexpr std::size_t min_shared_bytes = 64;

/// More would only hold chunks that are out of a pipe's reach.
constexpr std::uint64_t max_pipe_index_bytes = 4 * format::mebibyte;

}  // namespace

BlockPacker::BlockPacker(const Setup& setup, CodingPipeline& pipeline)
    : pipeline_{pipeline},
      block_bytes_{setup.options.block_bytes},
      shares_chunks_{setup.options.deduplicate},
      history_{setup, pipeline},
      own_chunks_{setup.sink.can_read_back() ? setup.options.chunk_index_bytes
                                             : std::min(setup.options.chunk_index_bytes, max_pipe_index_bytes)},
      chunks_{setup.known_chunks != nullptr ? *setup.known_chunks : own_chunks_},
      unindexed_previous_version_{setup.known_chunks != nullptr ? nullptr : setup.previous_version},
      decode_budget_{setup.options.solid ? block_bytes_ : 0},
      version_first_block_{pipeline.output().next_block()} {}

/// A version that reads no file has no need of the earlier chunks.
ChunkIndex& BlockPacker::chunks() {
  if (PreviousVersion* previous_version = std::exchange(unindexed_previous_version_, nullptr)) {
    previous_version->index_chunks(chunks_);
  }
  return chunks_;
}

std::optional<format::ChunkRef> BlockPacker::find(ByteView chunk, const format::Digest& digest) {
  const std::optional<format::ChunkRef> place = shares_chunks_ ? chunks().find(digest) : std::nullopt;
  if (!place || !is_worth_comparing(*place, chunk.size())) {
    return std::nullopt;
  }

  const bool is_equal =
      place->block >= batch_first_block_ ? open_batch_holds(*place, chunk) : history_.holds(*place, chunk);
  return is_equal ? place : std::nullopt;
}

/// The last batch is still in memory. What an earlier version has is always shared, since that is what `add` is for.
bool BlockPacker::is_worth_comparing(const format::ChunkRef& place, std::size_t size_bytes) {
  return place.block >= last_batch_first_block_ || place.block < version_first_block_ ||
         decode_budget_.allows(place.block, size_bytes);
}

bool BlockPacker::earlier_version_holds(const format::ChunkRef& place, ByteView bytes) {
  return place.block < version_first_block_ && history_.decoded_block_holds(place, bytes);
}

void BlockPacker::prefer(const format::ChunkRef& chunk) {
  if (shares_chunks_) {
    chunks().insert(chunk);
  }
}

bool BlockPacker::open_batch_holds(const format::ChunkRef& place, ByteView bytes) const {
  const std::vector<std::size_t>& ends = batch_.block_ends;
  const std::size_t row = place.block - batch_first_block_;
  if (row > ends.size()) {
    return false;
  }

  const std::size_t start = (row == 0 ? 0 : ends[row - 1]) + place.offset_bytes;
  const std::size_t end = row == ends.size() ? batch_used_bytes_ : ends[row];
  return start + bytes.size() <= end && std::ranges::equal(batch_.buffer->view().subspan(start, bytes.size()), bytes);
}

format::ChunkRef BlockPacker::store(ByteView chunk, const format::Digest& digest) {
  COFFRET_ASSERT(chunk.size() <= room_bytes());

  if (!batch_.buffer) {
    batch_ = pipeline_.new_batch(min_batch_bytes + block_bytes_);
  }

  const format::ChunkRef place{open_block(), static_cast<std::uint32_t>(used_bytes()), digest};
  std::copy(chunk.begin(), chunk.end(), batch_.buffer->span().data() + batch_used_bytes_);
  batch_used_bytes_ += chunk.size();

  if (shares_chunks_ && chunk.size() >= min_shared_bytes) {
    chunks().insert(place);
  }
  return place;
}

format::BlockNumber BlockPacker::open_block() const {
  return static_cast<format::BlockNumber>(batch_first_block_ + batch_.block_ends.size());
}

std::size_t BlockPacker::used_bytes() const {
  return batch_used_bytes_ - (batch_.block_ends.empty() ? 0 : batch_.block_ends.back());
}

void BlockPacker::close_block() {
  if (used_bytes() == 0) {
    return;
  }

  stretch_bytes_ += used_bytes();
  batch_.block_ends.push_back(batch_used_bytes_);
  format::check_limit(batch_first_block_ + batch_.block_ends.size(), std::numeric_limits<format::BlockNumber>::max(),
                      "the number of blocks");

  if (batch_used_bytes_ >= min_batch_bytes) {
    submit_batch();
  }
}

void BlockPacker::submit_batch() {
  if (batch_used_bytes_ == 0) {
    return;
  }

  const Batch batch = std::exchange(batch_, {});
  CodedBatch coded = pipeline_.submit(batch);
  if (shares_chunks_) {
    history_.add(batch_first_block_, batch, std::move(coded));
  }

  last_batch_first_block_ = batch_first_block_;
  batch_first_block_ += static_cast<format::BlockNumber>(batch.block_ends.size());
  batch_used_bytes_ = 0;
}

void BlockPacker::end_stretch() {
  close_block();
  submit_batch();
  stretch_bytes_ = 0;

  if (shares_chunks_) {
    history_.start_stretch();
  }
}

}  // namespace coffret::write
