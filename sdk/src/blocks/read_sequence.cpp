#include "blocks/read_sequence.hpp"

#include <algorithm>

namespace coffret::blocks {
namespace {

constexpr std::size_t max_open_blocks = 16;

/// If less than one part in this many of a block is wanted, a copy costs little and frees much.
constexpr std::uint64_t sparse_share = 8;

/// The bound is far off if it has room for this many blocks, and then no one waits to learn their sizes.
constexpr std::uint64_t ample_block_count = 64;

}  // namespace

void ReadSequence::restart(const std::function<bool(format::BlockNumber)>& is_within_reach) {
  std::erase_if(open_, [&](const OpenBlock& open) { return !is_within_reach(open.number); });
  kept_.clear();
  kept_until_.clear();

  std::vector<format::BlockNumber> numbers;
  std::ranges::transform(open_, std::back_inserter(numbers), &OpenBlock::number);
  plan_.restart(numbers);
  is_plan_partial_ = true;
}

void ReadSequence::check_memory() {
  std::vector<format::BlockNumber> numbers;
  for (const auto& [number, size_bytes] : plan_.largest_blocks()) {
    if (generous_need_bytes(size_bytes) > memory_.bound.limit_bytes()) {
      numbers.push_back(number);
    }
  }
  store_.check_memory(numbers);
}

std::shared_ptr<KeptChunks> ReadSequence::find_kept(const format::Extent& chunk) const {
  const auto kept = kept_.find(chunk.chunk->block);
  return kept != kept_.end() && kept->second->has(chunk) ? kept->second : nullptr;
}

bool ReadSequence::opens_block(const format::Extent& chunk) const {
  return std::ranges::find(open_, chunk.chunk->block, &OpenBlock::number) == open_.end() && !find_kept(chunk);
}

Lease ReadSequence::lease(const format::Extent& chunk) {
  if (const auto found = std::ranges::find(open_, chunk.chunk->block, &OpenBlock::number); found != open_.end()) {
    open_.splice(open_.begin(), open_, found);
    found->leased_bytes += chunk.size_bytes;
    return {found->block, nullptr};
  }
  if (std::shared_ptr<KeptChunks> kept = find_kept(chunk)) {
    return {nullptr, std::move(kept)};
  }

  for (const Lease& copy : make_way_for(chunk)) {
    copy.prepare();
  }
  return open(chunk);
}

std::vector<Lease> ReadSequence::make_way_for(const format::Extent& chunk) {
  if (plan_.advance_to(chunk.chunk->block)) {
    is_on_new_turn_ = true;
  }
  for (const auto& [number, size_bytes] : plan_.largest_blocks()) {
    memory_.note_block(std::min<std::uint64_t>(size_bytes, memory_.bound.limit_bytes()));
  }
  for (; !kept_until_.empty() && kept_until_.begin()->first < plan_.turn(); kept_until_.erase(kept_until_.begin())) {
    kept_.erase(kept_until_.begin()->second);
  }

  std::vector<Lease> copies;
  std::uint64_t open_bytes = 0;
  for (auto each = open_.begin(); each != open_.end();) {
    if (is_worth_keeping_open(*each)) {
      open_bytes += size_of(*each++);
    } else {
      copies.push_back(close(each++));
    }
  }

  while (open_.size() >= max_open_blocks || open_bytes > max_open_bytes()) {
    const auto least = least_wanted();
    open_bytes = open_.size() == 1 ? 0 : open_bytes - std::min(open_bytes, size_of(*least));
    copies.push_back(close(least));
  }

  std::erase(copies, Lease{});
  return copies;
}

/// A stream holds stored blocks besides. So while blocks are small, half as many stay open, and more chunks are copied.
std::uint64_t ReadSequence::max_open_bytes() const {
  const bool is_frugal =
      memory_.outside_bytes > memory_.working_set_bytes() && memory_.largest_block_bytes() <= large_block_bytes;
  return memory_.working_set_bytes() / (is_frugal ? 2 : 1);
}

std::uint64_t ReadSequence::size_of(const OpenBlock& open) const {
  const std::uint64_t size_bytes = open.block->size_bytes();
  return size_bytes > 0 ? size_bytes : memory_.largest_block_bytes();
}

bool ReadSequence::is_worth_keeping_open(const OpenBlock& open) {
  const bool is_costly = memory_.largest_block_bytes() > large_block_bytes;
  const bool has_unread_part = !open.is_repeat && open.leased_bytes < size_of(open);
  const bool may_be_wanted_unannounced = !plan_.covers_turn() || (is_plan_partial_ && (is_costly || has_unread_part));

  // A block that is opened out of turn comes in the middle of another's.
  const bool may_have_turn = !is_on_new_turn_ && workers_ != nullptr;
  return may_be_wanted_unannounced || may_have_turn ||
         plan_.outlook_of(open.number).bytes > size_of(open) / sparse_share;
}

/// The one that is wanted again last, and of those the one that was used longest ago.
ReadSequence::OpenBlocks::iterator ReadSequence::least_wanted() {
  const auto next_turn = [this](const OpenBlock& open) { return plan_.outlook_of(open.number).next_turn; };
  return std::prev(std::ranges::max_element(open_.rbegin(), open_.rend(), {}, next_turn).base());
}

Lease ReadSequence::close(OpenBlocks::iterator open) {
  const format::BlockNumber number = open->number;
  const std::shared_ptr<Block> block = std::move(open->block);
  open_.erase(open);
  highest_closed_ = std::max(highest_closed_, number);

  std::vector<BlockPart> parts = plan_.wanted_parts_of(number);
  if (parts.empty() || kept_.contains(number)) {
    return {};
  }

  std::shared_ptr<KeptChunks> kept =
      KeptChunks::of(block, std::move(parts), memory_, KeptChunks::Place::memory_if_possible);
  if (kept) {
    kept_[number] = kept;
    kept_until_.emplace(plan_.outlook_of(number).last_turn, number);
  }
  return {nullptr, std::move(kept)};
}

Lease ReadSequence::open(const format::Extent& chunk) {
  const format::BlockNumber number = chunk.chunk->block;
  const bool is_in_turn = std::exchange(is_on_new_turn_, false);

  // A lease of spilled chunks need not have the next one.
  const bool is_wanted_again = plan_.outlook_of(number).bytes > 0;
  Lease lease = is_wanted_again ? Lease{store_.open(number), nullptr} : store_.lease(chunk, spill_);
  const std::shared_ptr<Block> block = lease.block();
  if (!block) {
    return lease;
  }

  while (!has_room_for(*block) && free_some_memory()) {
  }
  open_.push_front({number, block, number < highest_closed_, chunk.size_bytes});

  if (workers_ != nullptr && block->size_bytes() > large_block_bytes) {
    workers_->decode(block);
    decode_ahead();
  } else if (is_in_turn) {
    const std::size_t depth = std::min(store_.read_ahead_depth(), plan_.next_blocks().size());
    std::for_each_n(plan_.next_blocks().begin(), depth, [this](format::BlockNumber next) { store_.read_ahead(next); });
  }
  return lease;
}

/// Learns as much of the block as it takes to tell: nothing, its sizes, or its recipe.
bool ReadSequence::has_room_for(Block& block) {
  const std::uint64_t largest_bytes = memory_.largest_block_bytes();
  if (largest_bytes <= large_block_bytes && ample_block_count * largest_bytes <= memory_.bound.bytes()) {
    return true;
  }

  block.measure();
  if (block.is_decoded() || block.has_failed() || memory_.is_within_bound(generous_need_bytes(block.size_bytes()))) {
    return true;
  }
  if (!memory_.is_within_bound(0)) {
    return false;
  }

  block.fetch();
  return memory_.is_within_bound(block.working_bytes());
}

/// In the order of what it costs. Returns false if nothing is left to free.
bool ReadSequence::free_some_memory() {
  if ((workers_ != nullptr && workers_->free_memory()) || store_.evict()) {
    return true;
  }
  if (open_.empty()) {
    return false;
  }

  close(least_wanted()).prepare();
  return true;
}

/// Gives each other worker about as much to decode as the largest block has.
void ReadSequence::decode_ahead() {
  const std::deque<format::BlockNumber>& next = plan_.next_blocks();
  const std::uint64_t wanted_bytes = (workers_->count() - 1) * memory_.largest_block_bytes();

  std::uint64_t ahead_bytes = 0;
  for (std::size_t row = 0; row < std::min(next.size(), BlockStore::max_blocks_ahead) && ahead_bytes < wanted_bytes;
       ++row) {
    const std::shared_ptr<Block> block = store_.open_early(next[row]);
    if (!has_room_for(*block)) {
      return;
    }
    workers_->decode(block);
    ahead_bytes += block->size_bytes();
  }
}

}  // namespace coffret::blocks
