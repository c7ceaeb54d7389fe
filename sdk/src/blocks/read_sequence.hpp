// A caller's plan for reading from a block store: it says which chunks it will want, in order, and then asks for them.
// So each block is decoded once, however its chunks are shared, and the next blocks can be fetched early.
#pragma once

#include "blocks/block_store.hpp"

#include <deque>
#include <map>
#include <set>

namespace coffret::blocks {

/// A block's *turn* lasts from its first chunk until another block is new. Chunks that are wanted after that are copied
/// when the block is decoded. The plan only saves time: any chunk may be asked for. One thread at a time.
class ReadSequence {
 public:
  /// `spill` is for the chunks that were not announced.
  ReadSequence(BlockStore& store, BlockStore::Spill spill) : store_{store}, spill_{spill} {}

  /// Announces the next piece that will be read.
  void expect(const format::Piece& piece);

  /// Forgets the plan, though not the chunks that are kept, before a new one is announced.
  void restart();

  /// Whether this chunk starts a block's turn.
  bool starts_turn(const format::Extent& chunk) const;

  Lease lease(const format::Extent& chunk);

  /// Lets go of what only entries before this locator wanted.
  void release_before(std::uint64_t locator);

 private:
  struct Wanted {
    std::vector<BlockPart> parts;
    std::uint64_t last_locator = 0;
  };

  /// Returns false if the block is new.
  bool note_block(format::BlockNumber block);

  std::shared_ptr<KeptChunks> find_kept(const format::Extent& chunk) const;
  void start_turn(const format::Extent& chunk);
  void read_ahead_of(format::BlockNumber block);

  BlockStore& store_;
  BlockStore::Spill spill_;

  // The plan.
  std::map<format::BlockNumber, format::BlockNumber> seen_blocks_;  // runs of numbers, from the first to the last
  std::optional<format::BlockNumber> last_expected_;
  std::deque<format::BlockNumber> turns_;
  std::map<format::BlockNumber, Wanted> wanted_;  // after their turn
  std::uint64_t wanted_bytes_ = 0;                // of memory

  std::optional<format::BlockNumber> current_number_;
  Lease current_;
  std::map<format::BlockNumber, std::shared_ptr<KeptChunks>> kept_;
  std::set<std::pair<std::uint64_t, format::BlockNumber>> kept_until_;
};

}  // namespace coffret::blocks
