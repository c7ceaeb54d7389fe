#include "blocks/stream_window.hpp"

#include "format/header.hpp"

#include <fmt/core.h>

namespace coffret::blocks {

namespace {

using format::Header;

/// What a stretch of this stored size may take of a reach.
constexpr std::uint64_t reach_of_stretch(std::uint64_t stored_bytes) {
  return stored_bytes + format::max_stretch_blocks * Header::reach_of_block(0);
}

}  // namespace

// A reach that covers a whole stretch lets its blocks serve several segments. A longer one is the whole archive's.
StreamWindow::StreamWindow(std::uint64_t reach_bytes, const MemoryBound& bound, bool is_secret)
    : reach_bytes_{reach_bytes},
      max_memory_bytes_{bound.limit_bytes() / 2},
      reach_in_memory_bytes_{
          std::min(reach_bytes <= reach_of_stretch(format::max_stretch_bytes) ? reach_bytes : Header::pipe_reach_bytes,
                   max_memory_bytes_)},
      scratch_{is_secret} {}

void StreamWindow::hold(format::BlockNumber number, StoredBlock block) {
  highest_number_ = std::max(highest_number_.value_or(number), number);
  if (const auto [held, is_new] = in_memory_.emplace(number, std::move(block)); is_new) {
    held_reach_bytes_ += Header::reach_of_block(held->second.held_bytes);
  }

  // No stretch is longer, so what came earlier belongs to a segment that is lost or done with.
  const std::uint64_t longest_stretch_bytes = reach_of_stretch(max_stretch_bytes_);
  shrink_to(std::min(reach_in_memory_bytes_ + longest_stretch_bytes, max_memory_bytes_), longest_stretch_bytes);
}

void StreamWindow::start_stretch() {
  shrink_to(reach_in_memory_bytes_, 0);
}

void StreamWindow::shrink_to(std::uint64_t memory_bytes, std::uint64_t stretch_bytes) {
  for (; held_reach_bytes_ > memory_bytes; in_memory_.erase(in_memory_.begin())) {
    const auto& [number, oldest] = *in_memory_.begin();
    if (const bool may_be_wanted = held_reach_bytes_ - std::min(held_reach_bytes_, stretch_bytes) <= reach_bytes_;
        may_be_wanted) {
      spill(number, oldest);
    }
    held_reach_bytes_ -= Header::reach_of_block(oldest.held_bytes);
  }
}

bool StreamWindow::free_memory() {
  if (in_memory_.empty()) {
    return false;
  }

  const auto& [number, oldest] = *in_memory_.begin();
  spill(number, oldest);
  if (scratch_failure_) {
    return false;
  }

  held_reach_bytes_ -= Header::reach_of_block(oldest.held_bytes);
  in_memory_.erase(in_memory_.begin());
  return true;
}

void StreamWindow::pin(format::BlockNumber number) {
  if (const auto held = in_memory_.find(number); held != in_memory_.end()) {
    spill(number, held->second);
  }
}

void StreamWindow::spill(format::BlockNumber number, const StoredBlock& block) {
  std::shared_ptr<const format::Frame> frame;
  try {
    frame = spilled_.contains(number) ? nullptr : block.fetch();
  } catch (const Error& error) {
    if (MemoryBound::is_refusal(error)) {
      spilled_[number] = {.failure = std::make_shared<const Error>(error)};
    }
  }
  if (!frame) {
    return;
  }

  const ByteView payload = frame->payload.view();
  Spilled& spilled = spilled_[number];
  spilled = {.payload_bytes = static_cast<std::uint32_t>(payload.size()), .decoded_bytes = frame->header.decoded_bytes};

  try {
    if (!scratch_failure_) {
      spilled.offset = scratch_.reserve(payload.size());
      scratch_.write(spilled.offset, payload);
    }
  } catch (const Error& error) {
    scratch_failure_ = std::make_shared<const Error>(error);
  }
  spilled.failure = scratch_failure_;
}

StoredBlock StreamWindow::find(format::BlockNumber number) const {
  if (const auto held = in_memory_.find(number); held != in_memory_.end()) {
    return held->second;
  }

  const auto found = spilled_.find(number);
  if (found == spilled_.end()) {
    return StoredBlock::failing({ErrorCode::damaged, fmt::format("block {} is lost", number)});
  }
  const Spilled& spilled = found->second;
  if (spilled.failure) {
    return StoredBlock::failing(*spilled.failure);
  }

  const auto fetch = [this, number, spilled] {
    format::Frame frame{{.type = format::FrameType::block, .number = number, .decoded_bytes = spilled.decoded_bytes},
                        Buffer{spilled.payload_bytes}};
    scratch_.read(spilled.offset, frame.payload.span());
    return std::make_shared<const format::Frame>(std::move(frame));
  };
  return {.fetch = fetch,
          .measure = [sizes = BlockSizes{spilled.payload_bytes, spilled.decoded_bytes}] { return sizes; }};
}

}  // namespace coffret::blocks
