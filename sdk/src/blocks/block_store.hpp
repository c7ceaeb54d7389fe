// The one place that fetches, checks, decodes and keeps blocks: for extraction, random access, comparisons, and a
// writer that looks for repeats. A caller that knows which chunks it will want says so through a ReadSequence.
#pragma once

#include "base/worker_pool.hpp"
#include "blocks/block.hpp"

#include <list>
#include <unordered_map>

namespace coffret::blocks {

struct StoreOptions {
  std::uint64_t budget_bytes = 0;  ///< it grows for large blocks, since a few of those alternate

  /// Whether whole blocks stay after their use, as far as the budget goes. The newest one then always does.
  bool caches_blocks = true;

  /// What other threads may do with the blocks that come next. `FindBlock` is then called early.
  enum class Ahead { nothing, fetch_if_slow, decode } ahead = Ahead::nothing;

  format::BlockNumber block_count = 0;  ///< no block from this number on is guessed to come next
  bool is_secret = false;               ///< its content must not reach the scratch file unencrypted
  MemoryBound bound{};
};

/// Safe to use from several threads, if `find` is. It outlives its leases.
class BlockStore {
 public:
  /// Whether a block that keeps dropping out of the cache may go to the scratch file.
  enum class Spill { never, allowed };

  BlockStore(FindBlock find, const StoreOptions& options);

  /// This does not wait for the block.
  Lease lease(const format::Extent& chunk, Spill spill);

  /// Decodes the block, and throws if that fails.
  void verify(format::BlockNumber number) { open(number)->bytes(); }

  /// Throws if one of these blocks needs more memory than the bound allows, and names the one that needs most.
  void check_memory(const std::vector<format::BlockNumber>& numbers);

  /// Counts memory that the caller holds against the bound.
  void set_outside_bytes(std::uint64_t bytes) { memory_.outside_bytes = bytes; }

 private:
  friend class ReadSequence;

  /// Enough to keep two decoders busy when every read takes 50 ms.
  static constexpr std::size_t max_blocks_ahead = 16;

  struct Cached {
    format::BlockNumber number;
    std::shared_ptr<Block> block;
  };

  struct Evicted {
    unsigned count = 0;
    std::uint32_t size_bytes = 0;
    std::shared_ptr<KeptChunks> spilled{};
  };

  std::shared_ptr<Block> open(format::BlockNumber number);

  /// For a block that `open` will be asked for soon.
  std::shared_ptr<Block> open_early(format::BlockNumber number);

  /// Lets go of a block that is only cached or opened early. Returns false if there is none.
  bool evict();

  /// How many of the blocks that come next are worth `read_ahead` now.
  std::size_t read_ahead_depth() const;
  void read_ahead(format::BlockNumber number);
  void guess_next(format::BlockNumber number);

  // These need the mutex.
  std::shared_ptr<Block> insert(format::BlockNumber number);
  void evict_oldest();

  StoredBlock timed(StoredBlock stored);

  FindBlock find_;
  StoreOptions options_;
  BlockMemory memory_;

  std::mutex mutex_;
  std::list<Cached> by_recency_;  // without `caches_blocks`, only those that are read ahead
  std::unordered_map<format::BlockNumber, std::list<Cached>::iterator> cached_;
  std::unordered_map<format::BlockNumber, Evicted> evicted_;

  std::atomic<unsigned> slow_fetches_{0};  // in a row
  std::atomic<unsigned> pending_ahead_{0};
  std::mutex submit_mutex_;
  WorkerPool ahead_workers_;
};

}  // namespace coffret::blocks
