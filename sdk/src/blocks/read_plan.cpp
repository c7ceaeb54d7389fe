#include "blocks/read_plan.hpp"

#include <algorithm>

namespace coffret::blocks {
namespace {

// Past these the plan notes no more: two million visits, or a quarter of a million blocks that have any; as many runs;
// and four million turns.
constexpr std::uint64_t max_visit_memory_bytes = 48 * format::mebibyte;
constexpr std::uint64_t visited_block_bytes = 160;
constexpr std::uint64_t visit_bytes = 24;
constexpr std::size_t max_runs = 262144;
constexpr std::size_t max_next_blocks = std::size_t{1} << 22;

constexpr std::size_t max_largest_blocks = 16;

}  // namespace

void ReadPlan::expect(const format::Piece& piece) {
  piece.for_each_chunk([&](const format::Extent& chunk) {
    const format::BlockNumber block = chunk.chunk->block;
    const BlockPart part = BlockPart::of(chunk);
    note_size(block, part.end);

    if (block != newest_block_) {
      turn_of(block) == never ? add_turn(block) : add_visit(block, part);
    }
  });
}

ReadPlan::Turn ReadPlan::turn_of(format::BlockNumber block) const {
  const auto after = runs_.upper_bound(block);
  if (after == runs_.begin()) {
    return never;
  }

  const auto& [first, run] = *std::prev(after);
  return block <= run.last ? run.first_turn + (block - first) : never;
}

void ReadPlan::add_turn(format::BlockNumber block) {
  if (runs_.size() >= max_runs || next_blocks_.size() >= max_next_blocks) {
    first_incomplete_turn_ = std::min(first_incomplete_turn_, newest_turn_);
    return;
  }

  newest_turn_ += 1;
  next_blocks_.push_back(block);
  if (newest_block_ && *newest_block_ + std::uint64_t{1} == block) {
    std::prev(runs_.upper_bound(block))->second.last = block;
  } else {
    runs_.emplace(block, Run{block, newest_turn_});
  }
  newest_block_ = block;
}

void ReadPlan::add_visit(format::BlockNumber block, BlockPart part) {
  if (visit_memory_bytes_ > max_visit_memory_bytes) {
    first_incomplete_turn_ = std::min(first_incomplete_turn_, newest_turn_);
    return;
  }

  Visits& visits = visits_[block];
  Visit* const last = visits.list.empty() ? nullptr : &visits.list.back();
  if (last != nullptr && last->turn == newest_turn_ && part.begin >= last->part.begin && part.begin <= last->part.end) {
    visits.bytes += std::max(last->part.end, part.end) - last->part.end;
    last->part.end = std::max(last->part.end, part.end);
    return;
  }

  visit_memory_bytes_ += visit_bytes + (last == nullptr ? visited_block_bytes : 0);
  visits.bytes += part.end - part.begin;
  visits.list.push_back({part, newest_turn_});
}

void ReadPlan::note_size(format::BlockNumber block, std::uint32_t end) {
  if (end <= min_largest_bytes_) {
    return;
  }

  std::uint32_t& size_bytes = largest_blocks_[block];
  size_bytes = std::max(size_bytes, end);
  if (largest_blocks_.size() > max_largest_blocks) {
    const auto smallest = std::ranges::min_element(largest_blocks_, {}, [](const auto& each) { return each.second; });
    min_largest_bytes_ = smallest->second;
    largest_blocks_.erase(smallest);
  }
}

void ReadPlan::restart(const std::vector<format::BlockNumber>& open_blocks) {
  const Turn turn = newest_turn_ + 1;
  *this = {};
  turn_ = newest_turn_ = turn;

  for (const format::BlockNumber block : open_blocks) {
    runs_.emplace(block, Run{block, turn});
  }
}

bool ReadPlan::advance_to(format::BlockNumber block) {
  const Turn turn = turn_of(block);
  if (turn == never || turn <= turn_) {
    return false;
  }

  next_blocks_.erase(next_blocks_.begin(), next_blocks_.begin() + (turn - turn_));
  turn_ = turn;
  return true;
}

std::span<const ReadPlan::Visit> ReadPlan::coming_visits(Visits& visits) const {
  std::span<const Visit> coming = std::span{visits.list}.subspan(visits.past_count);
  for (; !coming.empty() && coming.front().turn < turn_; coming = coming.subspan(1)) {
    visits.bytes -= coming.front().part.end - coming.front().part.begin;
    visits.past_count += 1;
  }
  return coming;
}

ReadPlan::Outlook ReadPlan::outlook_of(format::BlockNumber block) {
  const auto found = visits_.find(block);
  const std::span<const Visit> coming =
      found == visits_.end() ? std::span<const Visit>{} : coming_visits(found->second);
  return coming.empty() ? Outlook{} : Outlook{coming.front().turn, coming.back().turn, found->second.bytes};
}

std::vector<BlockPart> ReadPlan::wanted_parts_of(format::BlockNumber block) {
  std::vector<BlockPart> parts;
  if (const auto found = visits_.find(block); found != visits_.end()) {
    std::ranges::transform(coming_visits(found->second), std::back_inserter(parts), &Visit::part);
  }
  return parts;
}

}  // namespace coffret::blocks
