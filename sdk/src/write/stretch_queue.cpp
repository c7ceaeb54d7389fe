#include "write/stretch_queue.hpp"

#include "base/assert.hpp"

#include <algorithm>

namespace coffret::write {
namespace {

bool is_coded(const Stretch& stretch) {
  return (!stretch.segment.valid() || is_ready(stretch.segment)) &&
         std::ranges::all_of(stretch.batches, [](const CodedBatch& batch) { return is_ready(batch); });
}

void wait_until_coded(const Stretch& stretch) {
  for (const CodedBatch& batch : stretch.batches) {
    batch.wait();
  }
  if (stretch.segment.valid()) {
    stretch.segment.wait();
  }
}

}  // namespace

// A pool of one runs its tasks on the spot, so it takes a pool of two to have another thread.
StretchQueue::StretchQueue(const Setup& setup, std::size_t max_waiting)
    : frames_{setup}, max_waiting_{max_waiting}, pool_{setup.writes_behind() ? 2U : 1U, "cft-write"} {}

void StretchQueue::push(Stretch stretch) {
  COFFRET_ASSERT(!stretch.shared_segment || (!stretch.segment.valid() && stretch.batches.empty()));

  waiting_.push_back(std::move(stretch));
  advance();
}

void StretchQueue::drain() {
  write_until(0);
  wait_until_written();
}

std::uint64_t StretchQueue::finish(const Totals& totals) {
  drain();
  return frames_.finish(totals);
}

void StretchQueue::write_until(std::size_t stretches_left) {
  const auto is_due = [&] {
    const auto counted = static_cast<std::size_t>(std::ranges::count(waiting_, false, &Stretch::follows_on));
    return counted > stretches_left || stretches_left == 0 || is_coded(waiting_.front());
  };

  while (!waiting_.empty() && is_due()) {
    wait_until_written();
    wait_until_coded(waiting_.front());

    writing_ = pool_.submit([this, stretch = std::move(waiting_.front())](unsigned) mutable { write(stretch); });
    waiting_.pop_front();
  }

  if (writing_.valid() && is_ready(writing_)) {
    wait_until_written();
  }
}

void StretchQueue::write(Stretch& stretch) {
  std::vector<const codec::CodedPayload*> blocks;
  for (const CodedBatch& batch : stretch.batches) {
    for (const codec::CodedPayload& block : batch.get()) {
      blocks.push_back(&block);
    }
  }

  if (stretch.shared_segment) {
    frames_.list_segment(*std::move(stretch.shared_segment));
  } else if (stretch.segment.valid()) {
    const CodedSegment segment = stretch.segment.get();
    frames_.write_stretch(&segment, blocks);
  } else {
    frames_.write_stretch(nullptr, blocks);
  }

  if (stretch.shared_stamps_offset != 0) {
    frames_.list_stamps(stretch.shared_stamps_offset);
  } else if (stretch.stamps.has_any()) {
    frames_.write_stamps(stretch.stamps);
  }
}

/// After a failure `writing_` stays valid, so every later call throws too.
void StretchQueue::wait_until_written() {
  if (writing_.valid()) {
    writing_.get();
    writing_ = {};
    next_block_ = frames_.next_block();
    written_bytes_ = frames_.written_bytes();
  }
}

}  // namespace coffret::write
