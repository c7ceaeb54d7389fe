#include "blocks/held_blocks.hpp"

#include "format/header.hpp"

namespace coffret::blocks {
namespace {

std::uint64_t reach_of(const BlockHandle& handle) {
  return format::Header::reach_of_block(handle.held_bytes);
}

}  // namespace

HeldBlocks::HeldBlocks(std::uint64_t reach_bytes, bool is_secret) : reach_bytes_{reach_bytes}, spool_{is_secret} {}

void HeldBlocks::hold(format::BlockNumber number, BlockHandle handle) {
  highest_number_ = std::max(highest_number_.value_or(number), number);
  if (const auto [held, is_new] = in_memory_.emplace(number, std::move(handle)); is_new) {
    held_reach_bytes_ += reach_of(held->second);
  }

  // No stretch is this long, so the oldest blocks belong to a segment that is lost or done with.
  const std::uint64_t longest_stretch =
      format::max_stretch_bytes + format::max_stretch_blocks * format::Header::reach_of_block(0);
  while (held_reach_bytes_ > std::min(reach_bytes_, format::Header::pipe_reach_bytes) + longest_stretch) {
    drop_oldest();
  }
}

void HeldBlocks::start_stretch() {
  while (held_reach_bytes_ > std::min(reach_bytes_, format::Header::pipe_reach_bytes)) {
    drop_oldest();
  }
}

void HeldBlocks::drop_oldest() {
  const auto oldest = in_memory_.begin();
  if (reach_bytes_ > format::Header::pipe_reach_bytes) {
    spool_.keep(oldest->first, oldest->second);
  }

  held_reach_bytes_ -= reach_of(oldest->second);
  in_memory_.erase(oldest);
}

void HeldBlocks::pin(format::BlockNumber number) {
  if (const auto held = in_memory_.find(number); held != in_memory_.end()) {
    spool_.keep(number, held->second);
  }
}

std::optional<BlockHandle> HeldBlocks::find(format::BlockNumber number) const {
  const auto held = in_memory_.find(number);
  return held != in_memory_.end() ? held->second : spool_.find(number);
}

}  // namespace coffret::blocks
