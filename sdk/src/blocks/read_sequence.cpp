#include "blocks/read_sequence.hpp"

namespace coffret::blocks {
namespace {

// Past these the plan notes no more: two million chunks, or a quarter of a million blocks, that are wanted out of turn;
// and four million turns.
constexpr std::uint64_t max_wanted_bytes = 32 * format::mebibyte;
constexpr std::uint64_t wanted_block_bytes = 128;
constexpr std::uint64_t wanted_part_bytes = 2 * sizeof(BlockPart);
constexpr std::size_t max_seen_runs = 262144;
constexpr std::size_t max_turns = std::size_t{1} << 22;

/// The blocks of a file that has failed never get their turn. This many are skipped at once.
constexpr std::size_t max_skipped_turns = 64;

}  // namespace

void ReadSequence::expect(const format::Piece& piece) {
  piece.for_each_chunk([&](const format::Extent& chunk) {
    const format::BlockNumber block = chunk.chunk->block;
    if (block == last_expected_ || !note_block(block)) {
      if (std::exchange(last_expected_, block) != block && turns_.size() < max_turns) {
        turns_.push_back(block);
      }
      return;
    }
    if (wanted_bytes_ > max_wanted_bytes) {
      return;
    }

    Wanted& wanted = wanted_[block];
    wanted.last_locator = piece.entry.locator;

    const BlockPart part = BlockPart::of(chunk);
    if (!wanted.parts.empty() && part.begin >= wanted.parts.back().begin && part.begin <= wanted.parts.back().end) {
      wanted.parts.back().end = std::max(wanted.parts.back().end, part.end);
    } else {
      wanted_bytes_ += wanted_part_bytes + (wanted.parts.empty() ? wanted_block_bytes : 0);
      wanted.parts.push_back(part);
    }
  });
}

bool ReadSequence::note_block(format::BlockNumber block) {
  const auto after = seen_blocks_.upper_bound(block);
  format::BlockNumber* const last = after == seen_blocks_.begin() ? nullptr : &std::prev(after)->second;
  if (last != nullptr && block <= *last) {
    return true;
  }

  if (last != nullptr && block == *last + 1) {
    *last = block;
  } else if (seen_blocks_.size() < max_seen_runs) {
    seen_blocks_.emplace(block, block);
  }
  return false;
}

void ReadSequence::restart() {
  seen_blocks_.clear();
  last_expected_.reset();
  turns_.clear();
  wanted_.clear();
  wanted_bytes_ = 0;
  current_number_.reset();
}

std::shared_ptr<KeptChunks> ReadSequence::find_kept(const format::Extent& chunk) const {
  const auto kept = kept_.find(chunk.chunk->block);
  return kept != kept_.end() && kept->second->has(chunk) ? kept->second : nullptr;
}

bool ReadSequence::starts_turn(const format::Extent& chunk) const {
  return chunk.chunk->block != current_number_ && !find_kept(chunk);
}

Lease ReadSequence::lease(const format::Extent& chunk) {
  if (chunk.chunk->block != current_number_) {
    if (std::shared_ptr<KeptChunks> kept = find_kept(chunk)) {
      return {nullptr, std::move(kept)};
    }
    start_turn(chunk);
  }
  return current_;
}

void ReadSequence::start_turn(const format::Extent& chunk) {
  const format::BlockNumber number = chunk.chunk->block;
  current_ = {};
  current_number_.reset();

  const auto wanted = wanted_.find(number);
  if (wanted == wanted_.end() || kept_.contains(number)) {
    current_ = store_.lease(chunk, spill_);
  } else {
    const std::shared_ptr<Block> block = store_.open(number);
    const std::shared_ptr<KeptChunks> kept =
        KeptChunks::of(block, wanted->second.parts, store_.memory_, KeptChunks::Place::memory_if_possible);
    current_ = {block, kept};

    if (kept) {
      kept_[number] = kept;
      kept_until_.emplace(wanted->second.last_locator, number);
      wanted_.erase(wanted);
    }
  }

  // A lease of spilled chunks need not have the next one.
  current_number_ = current_.block() != nullptr ? std::optional{number} : std::nullopt;
  read_ahead_of(number);
}

void ReadSequence::read_ahead_of(format::BlockNumber block) {
  const auto near_end = turns_.begin() + static_cast<std::ptrdiff_t>(std::min(turns_.size(), max_skipped_turns));
  if (const auto turn = std::find(turns_.begin(), near_end, block); turn != near_end) {
    turns_.erase(turns_.begin(), std::next(turn));

    const std::size_t depth = std::min(store_.read_ahead_depth(), turns_.size());
    std::for_each_n(turns_.begin(), depth, [this](format::BlockNumber next) { store_.read_ahead(next); });
  }
}

void ReadSequence::release_before(std::uint64_t locator) {
  for (; !kept_until_.empty() && kept_until_.begin()->first < locator; kept_until_.erase(kept_until_.begin())) {
    kept_.erase(kept_until_.begin()->second);
  }
}

}  // namespace coffret::blocks
