#include "write/copy_queue.hpp"

#include "format/limits.hpp"

#include <algorithm>
#include <utility>

namespace coffret::write {
namespace {

/// So many use up the bandwidth of memory.
constexpr unsigned max_copying_workers = 4;

/// Less is copied in the time that it takes to wake a worker.
constexpr std::size_t min_task_bytes = 32 * format::kibibyte;

}  // namespace

void CopyQueue::Copy::run() const {
  std::copy(source.begin(), source.end(), target);
}

CopyQueue::CopyQueue(unsigned threads)
    : workers_{std::min(WorkerPool::size_for(threads), max_copying_workers), "cft-copy"} {}

void CopyQueue::copy(ByteView source, const std::shared_ptr<const void>& owner, const format::ChunkRef& place,
                     std::uint8_t* target) {
  const Copy copy{source, target, place.block, place.offset_bytes};
  if (!owner || workers_.size() == 1) {
    copy.run();
    return;
  }

  if (owner != open_owner_) {
    start_open_task();
    open_owner_ = owner;
  }
  open_copies_.push_back(copy);
  open_bytes_ += source.size();
}

std::vector<std::shared_future<void>> CopyQueue::start_all() {
  start_open_task();

  std::vector<std::shared_future<void>> all(started_.size());
  std::ranges::transform(started_, all.begin(), &Task::is_done);
  return all;
}

void CopyQueue::finish_all() {
  std::ranges::for_each(start_all(), &std::shared_future<void>::get);
}

void CopyQueue::finish(const format::ChunkRef& place, std::size_t size_bytes) {
  const auto overlaps = [&](const Copy& copy) {
    return copy.block == place.block && copy.offset_bytes < place.offset_bytes + size_bytes &&
           place.offset_bytes < copy.offset_bytes + copy.source.size();
  };

  std::erase_if(open_copies_, [&](const Copy& copy) {
    if (overlaps(copy)) {
      copy.run();
    }
    return overlaps(copy);
  });

  for (const Task& task : started_) {
    if (std::ranges::any_of(*task.copies, overlaps)) {
      task.is_done.get();
    }
  }
}

void CopyQueue::start_open_task() {
  const bool is_worth_a_task = std::exchange(open_bytes_, 0) >= min_task_bytes;

  // Each task holds a source buffer, so their number bounds the memory.
  const std::size_t max_started = workers_.size() - (is_worth_a_task ? 1 : 0);
  while (started_.size() > max_started || (!started_.empty() && is_ready(started_.front().is_done))) {
    started_.front().is_done.get();
    started_.pop_front();
  }

  if (!is_worth_a_task) {
    std::ranges::for_each(open_copies_, &Copy::run);
  } else {
    const auto copies = std::make_shared<const std::vector<Copy>>(open_copies_);
    const auto run = [copies, owner = std::move(open_owner_)](unsigned) { std::ranges::for_each(*copies, &Copy::run); };
    started_.push_back({copies, workers_.submit(run)});
  }

  open_copies_.clear();
  open_owner_.reset();
}

}  // namespace coffret::write
