#include "blocks/block_store.hpp"

#include <chrono>

namespace coffret::blocks {
namespace {

using Ahead = StoreOptions::Ahead;

/// The block that a reader waits for, and the one after it.
constexpr unsigned max_decodings_ahead = 2;

/// A smaller block is decoded in about the time that it takes to hand it to another thread.
constexpr std::uint64_t min_ahead_bytes = 32 * format::kibibyte;

/// In a budget that holds fewer, a block that is decoded ahead would push out one that is in use.
constexpr std::uint64_t min_cached_blocks = 4;

/// A block that has dropped out of the cache this often, and is wanted again, goes to the scratch file.
constexpr unsigned evictions_before_spill = 3;

/// A smaller block is about as quick to decode as to read from there.
constexpr std::size_t min_spilled_bytes = 64 * format::kibibyte;

/// Longer than a local disk takes: 10 ms, and 5 ms for each megabyte.
bool is_slow(std::chrono::nanoseconds duration, std::uint64_t size_bytes) {
  return duration > std::chrono::milliseconds{10} + std::chrono::nanoseconds{5 * size_bytes};
}

}  // namespace

BlockStore::BlockStore(FindBlock find, const StoreOptions& options)
    : find_{std::move(find)},
      options_{options},
      memory_{options.budget_bytes, options.bound, options.is_secret,
              [this] { return options_.caches_blocks && evict(); }},
      ahead_workers_{max_blocks_ahead, options.ahead == Ahead::decode ? "cft-decode" : "cft-fetch"} {}

Lease BlockStore::lease(const format::Extent& chunk, Spill spill) {
  const format::BlockNumber number = chunk.chunk->block;
  if (options_.ahead == Ahead::decode) {
    guess_next(number);
  }

  std::unique_lock lock{mutex_};
  const auto evicted = cached_.contains(number) ? evicted_.end() : evicted_.find(number);
  Evicted* const history = evicted != evicted_.end() ? &evicted->second : nullptr;
  if (history != nullptr && history->spilled && history->spilled->has(chunk)) {
    return {nullptr, history->spilled};
  }

  const bool spills = spill == Spill::allowed && history != nullptr && history->count >= evictions_before_spill;
  lock.unlock();
  const std::shared_ptr<Block> block = open(number);
  if (!spills) {
    return {block, nullptr};
  }

  lock.lock();
  history->spilled = KeptChunks::of(block, {{0, history->size_bytes}}, memory_, KeptChunks::Place::scratch_file);
  return {block, history->spilled};
}

void BlockStore::check_memory(const std::vector<format::BlockNumber>& numbers) {
  std::optional<Error> worst;
  for (const format::BlockNumber number : numbers) {
    Block block{number, find_(number), memory_, false};
    block.fetch();

    try {
      if (block.has_failed()) {
        block.bytes();
      }
    } catch (const Error& error) {
      // Any other failure is met again in the block's turn.
      if (MemoryBound::is_refusal(error) && (!worst || error.remedy().number > worst->remedy().number)) {
        worst = error;
      }
    }
  }

  if (worst) {
    throw Error{*worst};
  }
}

std::shared_ptr<Block> BlockStore::open(format::BlockNumber number) {
  const std::scoped_lock lock{mutex_};
  std::shared_ptr<Block> block;

  if (const auto found = cached_.find(number); found != cached_.end()) {
    block = found->second->block;
    if (options_.caches_blocks && !block->has_failed()) {
      by_recency_.splice(by_recency_.begin(), by_recency_, found->second);
      return block;
    }

    by_recency_.erase(found->second);
    cached_.erase(found);
  }

  // What has failed before is tried again.
  if (options_.caches_blocks) {
    return insert(number);
  }
  return block ? block : std::make_shared<Block>(number, timed(find_(number)), memory_, false);
}

std::shared_ptr<Block> BlockStore::insert(format::BlockNumber number) {
  // The room is made first, so that the new block can take over the buffer of an old one.
  const auto is_full = [this] {
    return options_.caches_blocks ? !memory_.is_within_budget(memory_.usual_decoded_bytes)
                                  : by_recency_.size() > max_blocks_ahead;
  };
  while (!by_recency_.empty() && is_full()) {
    evict_oldest();
  }

  by_recency_.push_front(
      {number, std::make_shared<Block>(number, timed(find_(number)), memory_, options_.caches_blocks)});
  cached_[number] = by_recency_.begin();
  return by_recency_.front().block;
}

bool BlockStore::evict() {
  const std::scoped_lock lock{mutex_};
  const bool has_any = by_recency_.size() > (options_.caches_blocks ? 1 : 0);
  if (has_any) {
    evict_oldest();
  }
  return has_any;
}

void BlockStore::evict_oldest() {
  const Cached& oldest = by_recency_.back();
  if (const std::uint64_t size_bytes = oldest.block->size_bytes();
      oldest.block->is_decoded() && size_bytes >= min_spilled_bytes) {
    Evicted& history = evicted_[oldest.number];
    history.count += 1;
    history.size_bytes = static_cast<std::uint32_t>(size_bytes);
  }

  cached_.erase(oldest.number);
  by_recency_.pop_back();
}

StoredBlock BlockStore::timed(StoredBlock stored) {
  if (options_.ahead != Ahead::nothing) {
    stored.fetch = [this, fetch = std::move(stored.fetch)] {
      const auto start = std::chrono::steady_clock::now();
      std::shared_ptr<const format::Frame> frame = fetch();
      slow_fetches_ = is_slow(std::chrono::steady_clock::now() - start, frame->payload.size()) ? slow_fetches_ + 1 : 0;
      return frame;
    };
  }
  return stored;
}

std::size_t BlockStore::read_ahead_depth() const {
  // A single slow fetch may only mean that its thread had to wait for a core.
  if (slow_fetches_ >= 2) {
    const std::uint64_t each_bytes =
        options_.ahead == Ahead::decode ? memory_.usual_decoded_bytes : memory_.usual_stored_bytes;
    return std::min<std::uint64_t>(max_blocks_ahead,
                                   memory_.budget_bytes() / 2 / std::max<std::uint64_t>(each_bytes, 1));
  }

  const std::uint64_t usual_bytes = memory_.usual_decoded_bytes;
  const bool is_worth_a_thread = usual_bytes >= min_ahead_bytes &&
                                 usual_bytes <= memory_.budget_bytes() / min_cached_blocks &&
                                 memory_.is_within_bound(generous_need_bytes(memory_.largest_block_bytes()));
  return options_.ahead == Ahead::decode && is_worth_a_thread && pending_ahead_ < max_decodings_ahead ? 1 : 0;
}

std::shared_ptr<Block> BlockStore::open_early(format::BlockNumber number) {
  const std::scoped_lock lock{mutex_};
  const auto found = cached_.find(number);
  return found != cached_.end() ? found->second->block : insert(number);
}

void BlockStore::read_ahead(format::BlockNumber number) {
  std::unique_lock lock{mutex_};
  const auto evicted = evicted_.find(number);
  if (cached_.contains(number) || (evicted != evicted_.end() && evicted->second.spilled)) {
    return;
  }
  const std::shared_ptr<Block> block = insert(number);
  lock.unlock();

  // A pool that gets no thread runs the task on the spot, and a block may need the store to make room.
  const std::scoped_lock submitting{submit_mutex_};
  pending_ahead_ += 1;
  ahead_workers_.submit([this, block](unsigned /*worker*/) {
    options_.ahead == Ahead::decode ? block->decode() : block->fetch();
    pending_ahead_ -= 1;
  });
}

/// Reading counts as in order if the block before is in the cache. A leap to a shared chunk mostly fails that test.
void BlockStore::guess_next(format::BlockNumber number) {
  if (const std::scoped_lock lock{mutex_}; number == 0 || !cached_.contains(number - 1)) {
    return;
  }
  for (std::size_t step = 1, depth = read_ahead_depth(); step <= depth && number + step < options_.block_count;
       ++step) {
    read_ahead(static_cast<format::BlockNumber>(number + step));
  }
}

}  // namespace coffret::blocks
