#include "write/spilled_blocks.hpp"

#include <coffret/error.hpp>

#include <algorithm>

namespace coffret::write {

bool SpilledBlocks::add(format::BlockNumber number, ByteView block) {
  std::optional<std::uint64_t> offset = file_.try_reserve(block.size());
  for (; !offset && !by_recency_.empty(); offset = file_.try_reserve(block.size())) {
    file_.release(by_recency_.back().offset, by_recency_.back().size_bytes);
    by_recency_.pop_back();
  }
  if (!offset) {
    return false;
  }

  try {
    file_.write(*offset, block);
  } catch (const Error&) {
    return false;
  }
  by_recency_.push_front({number, *offset, block.size()});
  return true;
}

std::optional<bool> SpilledBlocks::holds(const format::ChunkRef& place, ByteView bytes) {
  const auto block = std::ranges::find(by_recency_, place.block, &Spilled::number);
  if (block == by_recency_.end()) {
    return std::nullopt;
  }

  by_recency_.splice(by_recency_.begin(), by_recency_, block);
  if (place.offset_bytes + bytes.size() > block->size_bytes) {
    return false;
  }

  file_.read(block->offset + place.offset_bytes, room_.reset(bytes.size()));
  return std::ranges::equal(room_.view(), bytes);
}

}  // namespace coffret::write
