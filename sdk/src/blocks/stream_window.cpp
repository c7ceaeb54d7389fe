#include "blocks/stream_window.hpp"

#include "frames/frame_file.hpp"

#include <fmt/core.h>

namespace coffret::blocks {

using format::Header;

void StreamWindow::hold(format::BlockNumber number, StoredBlock block) {
  highest_number_ = std::max(highest_number_.value_or(number), number);
  if (const auto [held, is_new] = in_memory_.emplace(number, std::move(block)); is_new) {
    held_reach_bytes_ += Header::reach_of_block(held->second.held_bytes);
  }

  // No stretch is this long, so the oldest blocks belong to a segment that is lost or done with.
  const std::uint64_t longest_stretch =
      format::max_stretch_bytes + format::max_stretch_blocks * Header::reach_of_block(0);
  shrink_to(std::min(reach_bytes_, Header::pipe_reach_bytes) + longest_stretch);
}

void StreamWindow::start_stretch() {
  shrink_to(std::min(reach_bytes_, Header::pipe_reach_bytes));
}

void StreamWindow::shrink_to(std::uint64_t reach_bytes) {
  for (; held_reach_bytes_ > reach_bytes; in_memory_.erase(in_memory_.begin())) {
    const auto& [number, oldest] = *in_memory_.begin();
    if (reach_bytes_ > Header::pipe_reach_bytes) {
      spill(number, oldest);
    }
    held_reach_bytes_ -= Header::reach_of_block(oldest.held_bytes);
  }
}

void StreamWindow::pin(format::BlockNumber number) {
  if (const auto held = in_memory_.find(number); held != in_memory_.end()) {
    spill(number, held->second);
  }
}

void StreamWindow::spill(format::BlockNumber number, const StoredBlock& block) {
  std::shared_ptr<const format::Frame> frame;
  if (spilled_.contains(number) || !frames::survives([&] { frame = block.fetch(); })) {
    return;
  }

  const ByteView payload = frame->payload.view();
  Spilled& spilled = spilled_[number];
  spilled = {.payload_bytes = static_cast<std::uint32_t>(payload.size()), .decoded_bytes = frame->header.decoded_bytes};

  try {
    if (!scratch_failure_) {
      const std::uint64_t offset = scratch_.reserve(payload.size());
      scratch_.write(offset, payload);
      spilled.offset = offset;
    }
  } catch (const Error& error) {
    scratch_failure_ = error;
  }
}

StoredBlock StreamWindow::find(format::BlockNumber number) const {
  if (const auto held = in_memory_.find(number); held != in_memory_.end()) {
    return held->second;
  }

  const auto found = spilled_.find(number);
  if (found == spilled_.end()) {
    return StoredBlock::failing({ErrorCode::damaged, fmt::format("block {} is lost", number)});
  }
  if (!found->second.offset) {
    return StoredBlock::failing(*scratch_failure_);
  }

  return {[this, number, spilled = found->second] {
    format::Frame frame{{.type = format::FrameType::block, .number = number, .decoded_bytes = spilled.decoded_bytes},
                        Buffer{spilled.payload_bytes}};
    scratch_.read(*spilled.offset, frame.payload.span());
    return std::make_shared<const format::Frame>(std::move(frame));
  }};
}

}  // namespace coffret::blocks
