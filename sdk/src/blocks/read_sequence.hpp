// A caller's way through a block store: it says which chunks it will want, in order, and then asks for them. So each
// block is decoded once, however its chunks are shared or mixed with those of others, and the next blocks can be
// fetched or decoded early.
#pragma once

#include "blocks/block_store.hpp"
#include "blocks/read_plan.hpp"

#include <list>
#include <set>

namespace coffret::blocks {

/// The threads of a caller that hands its leases on.
class SequenceWorkers {
 public:
  virtual ~SequenceWorkers() = default;

  virtual unsigned count() const = 0;

  /// Has a large block decoded before any work that is handed on later.
  virtual void decode(const std::shared_ptr<Block>& block) = 0;

  /// Frees some memory, as by waiting for the oldest work to end. Returns false if it has none to free.
  virtual bool free_memory() = 0;
};

/// A block stays *open*, and so whole in memory, for as long as much of it is wanted and there is room. When it is
/// closed, the chunks that are still wanted are copied. The plan only saves time: any chunk may be asked for. One
/// thread at a time.
class ReadSequence {
 public:
  /// `spill` is for the chunks that were not announced.
  ReadSequence(BlockStore& store, BlockStore::Spill spill, SequenceWorkers* workers = nullptr)
      : store_{store}, memory_{store.memory_}, spill_{spill}, workers_{workers} {}

  /// Announces the next piece that will be read.
  void expect(const format::Piece& piece) { plan_.expect(piece); }

  /// Forgets the plan before a new one is announced. More may follow that one, and want the same blocks, so
  /// those that are within reach stay open.
  void restart(const std::function<bool(format::BlockNumber)>& is_within_reach);

  /// Throws if a block of the plan needs more memory than the bound allows. Only the largest few are looked at.
  void check_memory();

  /// Whether this chunk's block has to be opened.
  bool opens_block(const format::Extent& chunk) const;

  /// Closes blocks before such a chunk is leased. Preparing the leases that this returns makes their copies. A caller
  /// that leaves the call to `lease` has them made there.
  std::vector<Lease> make_way_for(const format::Extent& chunk);

  Lease lease(const format::Extent& chunk);

 private:
  struct OpenBlock {
    format::BlockNumber number;
    std::shared_ptr<Block> block;
    bool is_repeat;  // it has probably been open before, and been used up
    std::uint64_t leased_bytes = 0;
  };
  using OpenBlocks = std::list<OpenBlock>;

  std::shared_ptr<KeptChunks> find_kept(const format::Extent& chunk) const;
  Lease open(const format::Extent& chunk);

  std::uint64_t max_open_bytes() const;
  std::uint64_t size_of(const OpenBlock& open) const;
  bool is_worth_keeping_open(const OpenBlock& open);
  OpenBlocks::iterator least_wanted();
  Lease close(OpenBlocks::iterator open);

  bool has_room_for(Block& block);
  bool free_some_memory();
  void decode_ahead();

  BlockStore& store_;
  BlockMemory& memory_;
  BlockStore::Spill spill_;
  SequenceWorkers* workers_;

  ReadPlan plan_;
  bool is_plan_partial_ = false;
  bool is_on_new_turn_ = false;
  format::BlockNumber highest_closed_ = 0;

  OpenBlocks open_;  // the most recently used first
  std::map<format::BlockNumber, std::shared_ptr<KeptChunks>> kept_;
  std::set<std::pair<ReadPlan::Turn, format::BlockNumber>> kept_until_;
};

}  // namespace coffret::blocks
