// The blocks that have been handed on to be coded, for comparing a chunk with one that is stored.
#pragma once

#include "blocks/block_store.hpp"
#include "write/coding_pipeline.hpp"
#include "write/spilled_blocks.hpp"

#include <deque>
#include <map>
#include <set>

namespace coffret::write {

/// A block is taken from the nearest place that has it: its batch, the block store, its coded form in memory,
/// the sink. Which one that is depends on timing, but the answer never does.
class BlockHistory {
 public:
  BlockHistory(const Setup& setup, CodingPipeline& pipeline);

  void add(const Batch& batch, CodedBatch coded);

  /// The reach counts back from here.
  void start_stretch();

  /// Has workers decode the first few blocks of these chunks, which are of this version and likely to be asked for
  /// next.
  void expect(const std::vector<format::Extent>& chunks);

  /// Whether the place is within reach, and has exactly these bytes.
  bool holds(const format::ChunkRef& place, ByteView bytes);

  /// The same, whatever the reach, for a block that is in the archive already.
  bool decoded_block_holds(const format::ChunkRef& place, ByteView bytes);

 private:
  struct PastBatch {
    format::BlockNumber first_block = 0;
    std::vector<std::size_t> block_ends;
    std::weak_ptr<Buffer> plain;
    CodedBatch coded;
    std::uint64_t reach_before_bytes = 0;  // of all batches before it; known once those are measured
  };

  struct ExpectedBlock {
    blocks::Lease lease;
    std::shared_future<void> is_decoded;  // valid while that is in doubt
  };

  const PastBatch* batch_of(format::BlockNumber block) const;
  bool is_within_reach(const PastBatch& batch);
  void measure_coded_batches();
  void measure_next_batch();
  void forget_old_batches();

  bool takes_decoding(format::BlockNumber block) const;
  bool store_holds(const format::Extent& chunk, ByteView bytes);
  bool lease_holds(const blocks::Lease& lease, const format::Extent& chunk, ByteView bytes);
  void drop_expected_blocks();
  void open_store();

  bool is_of_earlier_version(format::BlockNumber block) const;
  blocks::StoredBlock stored_block(format::BlockNumber block);

  CodingPipeline& pipeline_;
  PreviousVersion* previous_version_;
  std::uint64_t reach_bytes_;
  bool can_read_back_on_workers_;
  std::size_t max_expected_blocks_;

  std::deque<PastBatch> batches_;
  std::shared_ptr<Buffer> newest_plain_;
  std::size_t batches_before_stretch_ = 0;
  std::size_t measured_batches_ = 0;
  std::uint64_t measured_reach_bytes_ = 0;

  codec::ArchiveCodecs codecs_;
  codec::DecoderPool decoders_{codecs_};
  blocks::StoreOptions store_options_;
  std::optional<blocks::BlockStore> store_;  // always set
  SpilledBlocks large_blocks_;
  std::map<format::BlockNumber, ExpectedBlock> expected_;
  std::vector<std::shared_future<void>> decodings_;  // also of those that are no longer expected
  std::set<format::BlockNumber> lost_blocks_;        // of earlier versions
  Buffer room_;
  WorkerPool workers_;
};

}  // namespace coffret::write
