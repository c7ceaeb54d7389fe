// The part of the writer that fills blocks with chunks, with one open block for each kind of content. It also finds the
// chunks that are stored already, so that each is stored once.
#pragma once

#include "write/block_history.hpp"
#include "write/block_order.hpp"
#include "write/chunk_index.hpp"
#include "write/coding_pipeline.hpp"
#include "write/copy_queue.hpp"
#include "write/decode_budget.hpp"
#include "write/memory_plan.hpp"
#include "write/prepared_source.hpp"

#include <functional>
#include <optional>

namespace coffret::write {

/// A block gets its number with its first chunk. All blocks of a stretch are held until it ends, so they may close in
/// any order.
class BlockPacker {
 public:
  /// Is told when a block's chunks have moved, and corrects every place in that block that it has been given.
  using OnSorted = std::function<void(format::BlockNumber, const BlockOrder&)>;

  /// The pipeline outlives it.
  BlockPacker(const Setup& setup, CodingPipeline& pipeline, OnSorted on_sorted);

  /// Where exactly these bytes are stored already, if that is known and within reach.
  std::optional<format::ChunkRef> find(ByteView chunk, const format::Digest& digest);

  /// Has workers decode the blocks that `find` is likely to need for these.
  void expect(const ComingChunks& coming);

  bool earlier_version_holds(const format::ChunkRef& place, ByteView bytes);

  /// Of all equal chunks, `find` is to give this one of an earlier version.
  void prefer(const format::ChunkRef& chunk);

  /// The chunks that follow are of another file.
  void start_file() { file_number_ += 1; }

  /// The chunks that follow are of this kind. That decides which block is the current one.
  void select(codec::KindNumber kind);

  /// The chunk fits the current block. If it has an owner, a worker copies it there.
  format::ChunkRef store(ByteView chunk, const format::Digest& digest, const std::shared_ptr<const void>& owner);

  // Of the current block.
  format::BlockNumber open_block() const;
  std::size_t used_bytes() const { return current_->used_bytes(); }
  std::size_t room_bytes() const { return current_->block_bytes - used_bytes(); }
  void close_block() { close_block(*current_); }

  /// What has been stored since the last `end_stretch`.
  std::uint64_t stretch_bytes() const { return stretch_bytes_; }

  /// What is stored, and not yet handed to the pipeline.
  std::uint64_t held_bytes() const;

  /// Hands all that is stored to the pipeline.
  void end_stretch();

 private:
  /// An open block, after the closed ones of its batch. Only small blocks share a batch, and there is just one lane
  /// for those, so the numbers in a batch rise one by one.
  struct Lane {
    std::size_t block_bytes = 0;
    Batch batch{};
    std::size_t batch_used_bytes = 0;

    // Of the open block.
    std::vector<std::size_t> bytes_of_kind{};
    BlockOrder order{};
    std::vector<format::ChunkRef> indexed_chunks{};  // if it is to be sorted
    std::uint64_t last_file = 0;

    std::size_t used_bytes() const;
    bool has(format::BlockNumber block) const;
    bool holds(const format::ChunkRef& place, ByteView bytes) const;
  };

  ChunkIndex& chunks();
  const Lane* lane_with(format::BlockNumber block) const;
  bool is_free_to_compare(format::BlockNumber block) const;
  void start_block(Lane& lane);
  void close_block(Lane& lane);
  void sort_block(Lane& lane);
  void submit_batch(Lane& lane);

  CodingPipeline& pipeline_;
  MemoryPlan memory_;
  bool sorts_files_;
  OnSorted on_sorted_;

  bool shares_chunks_;
  BlockHistory history_;  // is told of new blocks only if chunks are shared
  ChunkIndex own_chunks_;
  ChunkIndex& chunks_;
  PreviousVersion* unindexed_previous_version_;
  DecodeBudget decode_budget_;

  std::vector<Lane> lanes_;  // one for each kind, or one for all
  Lane* current_;
  codec::KindNumber kind_ = codec::CodingPlan::other;
  std::uint64_t file_number_ = 0;

  format::BlockNumber version_first_block_;
  format::BlockNumber next_block_ = version_first_block_;
  format::BlockNumber last_batch_first_block_ = version_first_block_;
  std::size_t last_batch_blocks_ = 0;
  std::uint64_t stretch_bytes_ = 0;
  CopyQueue copies_;  // ends before the lanes
};

}  // namespace coffret::write
