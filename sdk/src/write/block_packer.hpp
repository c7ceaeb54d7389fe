// The part of the writer that fills blocks with chunks, with one open block for each kind of content. It also finds the
// chunks that are stored already, so that each is stored once.
#pragma once

#include "write/arrangement.hpp"
#include "write/block_history.hpp"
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
  /// Corrects the places of a piece's chunks, where those have moved.
  using Move = std::function<void(format::Piece&)>;

  /// Is called when gathered content has been arranged in blocks. It applies the Move to every piece that it holds.
  using OnArranged = std::function<void(const Move&)>;

  /// The pipeline outlives it.
  BlockPacker(const Setup& setup, CodingPipeline& pipeline, OnArranged on_arranged);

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
  std::size_t room_bytes() const { return layout_.block_bytes - used_bytes(); }
  void close_block() { close_block(*current_); }

  /// What has been stored since the last `end_stretch`.
  std::uint64_t stretch_bytes() const { return stretch_bytes_; }

  /// What is stored, and not yet handed to the pipeline.
  std::uint64_t held_bytes() const;

  /// Hands all that is stored to the pipeline.
  void end_stretch();

 private:
  /// An open block, after the closed ones of its batch. Only small blocks share a batch, and there is just one of these
  /// for those, so the numbers in a batch rise one by one.
  struct OpenBatch {
    Batch batch{};
    std::size_t batch_used_bytes = 0;

    codec::KindTally tally{};  // of the open block

    std::size_t used_bytes() const;
    bool has(format::BlockNumber block) const;
    bool holds(const format::ChunkRef& place, ByteView bytes) const;
  };

  ChunkIndex& chunks();
  const OpenBatch* open_batch_with(format::BlockNumber block) const;
  bool is_free_to_compare(format::BlockNumber block) const;
  format::BlockNumber take_block_number();
  void start_block(OpenBatch& open);
  void close_block(OpenBatch& open);
  void submit_arranged(OpenBatch& open);
  void submit(const Batch& batch);
  void submit_batch(OpenBatch& open);

  CodingPipeline& pipeline_;
  MemoryPlan memory_;
  const codec::CodingPlan& plan_;
  Layout layout_;

  // Set if the one open batch only gathers content.
  std::optional<Arrangement> arrangement_;
  std::vector<format::ChunkRef> gathered_chunks_;  // that are in the index
  std::uint64_t arranged_bytes_ = 0;               // that wait to be submitted
  OnArranged on_arranged_;

  bool shares_chunks_;
  BlockHistory history_;  // is told of new blocks only if chunks are shared
  ChunkIndex own_chunks_;
  ChunkIndex& chunks_;
  PreviousVersion* unindexed_previous_version_;
  DecodeBudget decode_budget_;

  std::vector<OpenBatch> open_batches_;  // one for each kind, or one for all
  OpenBatch* current_;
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
