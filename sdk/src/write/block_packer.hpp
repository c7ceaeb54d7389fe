// The part of the writer that fills blocks with chunks. It also finds the chunks that are stored already, so that each
// is stored once.
#pragma once

#include "write/block_history.hpp"
#include "write/chunk_index.hpp"
#include "write/coding_pipeline.hpp"
#include "write/decode_budget.hpp"

#include <optional>

namespace coffret::write {

class BlockPacker {
 public:
  /// The pipeline outlives it.
  BlockPacker(const Setup& setup, CodingPipeline& pipeline);

  /// Where exactly these bytes are stored already, if that is known and within reach.
  std::optional<format::ChunkRef> find(ByteView chunk, const format::Digest& digest);

  bool earlier_version_holds(const format::ChunkRef& place, ByteView bytes);

  /// Of all equal chunks, `find` is to give this one of an earlier version.
  void prefer(const format::ChunkRef& chunk);

  /// The chunk fits the open block.
  format::ChunkRef store(ByteView chunk, const format::Digest& digest);

  // Of the open block.
  format::BlockNumber open_block() const;
  std::size_t used_bytes() const;
  std::size_t room_bytes() const { return block_bytes_ - used_bytes(); }
  void close_block();

  /// Of the blocks closed since the last `end_stretch`.
  std::uint64_t stretch_bytes() const { return stretch_bytes_; }

  /// Hands all that is stored to the pipeline.
  void end_stretch();

 private:
  ChunkIndex& chunks();
  bool is_worth_comparing(const format::ChunkRef& place, std::size_t size_bytes);
  bool open_batch_holds(const format::ChunkRef& place, ByteView bytes) const;
  void submit_batch();

  CodingPipeline& pipeline_;
  std::size_t block_bytes_;

  bool shares_chunks_;
  BlockHistory history_;  // is told of new blocks only if chunks are shared
  ChunkIndex own_chunks_;
  ChunkIndex& chunks_;
  PreviousVersion* unindexed_previous_version_;
  DecodeBudget decode_budget_;

  Batch batch_;
  std::size_t batch_used_bytes_ = 0;
  format::BlockNumber version_first_block_;
  format::BlockNumber last_batch_first_block_ = version_first_block_;
  format::BlockNumber batch_first_block_ = version_first_block_;
  std::uint64_t stretch_bytes_ = 0;
};

}  // namespace coffret::write
