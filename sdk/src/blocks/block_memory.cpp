#include "blocks/block_memory.hpp"

#include <algorithm>

namespace coffret::blocks {
namespace {

constexpr std::uint64_t kinds_of_content = 6;

/// However many kinds there are, a writer's open blocks come to half of this. The rest is for repeats.
constexpr std::uint64_t max_working_set_bytes = 2 * format::max_block_bytes;

constexpr std::size_t max_spares = 512;

}  // namespace

BlockMemory::Reservation::Reservation(BlockMemory& memory, std::uint64_t bytes) : memory_{memory}, bytes_{bytes} {
  memory.make_room(bytes);

  std::unique_lock lock{memory.mutex_};
  memory.has_decoder_ended_.wait(
      lock, [&] { return memory.decoder_count_ == 0 || memory.is_within_bound(memory.reserved_bytes_ + bytes); });
  memory.decoder_count_ += 1;
  memory.reserved_bytes_ += bytes;
  memory.trim_spares();
}

BlockMemory::Reservation::~Reservation() {
  const std::scoped_lock lock{memory_.mutex_};
  memory_.decoder_count_ -= 1;
  memory_.reserved_bytes_ -= bytes_;
  memory_.has_decoder_ended_.notify_all();
}

std::uint64_t BlockMemory::working_set_bytes() const {
  return std::min(kinds_of_content * largest_block_bytes_, max_working_set_bytes);
}

std::uint64_t BlockMemory::budget_bytes() const {
  return std::min(std::max(budget_bytes_, largest_block_bytes_ > large_block_bytes ? working_set_bytes() : 0),
                  bound.bytes());
}

std::uint64_t BlockMemory::max_kept_bytes() const {
  const std::uint64_t free_bytes = bound.bytes() - std::min(bound.bytes(), largest_need_bytes_ + outside_bytes);
  return std::min(budget_bytes(), free_bytes) / 2;
}

void BlockMemory::make_room(std::uint64_t more_bytes) {
  while (!is_within_bound(more_bytes) && evict_()) {
  }
}

Buffer BlockMemory::take_buffer(std::size_t size_bytes, std::size_t max_capacity) {
  Buffer buffer;
  if (size_bytes == 0) {
    return buffer;
  }

  const auto fits = [&](const Buffer& spare) {
    return spare.capacity() >= size_bytes && spare.capacity() <= max_capacity;
  };

  std::unique_lock lock{mutex_};
  if (const auto found = std::find_if(spares_.rbegin(), spares_.rend(), fits); found != spares_.rend()) {
    buffer.swap(*found);
    spares_.erase(std::next(found).base());
    spare_bytes_ -= buffer.capacity();
  } else {
    // So spare buffers never raise the peak.
    free_spares(size_bytes);
  }
  lock.unlock();

  buffer.reset(size_bytes);
  return buffer;
}

void BlockMemory::give_back(Buffer buffer) {
  if (buffer.capacity() > 0) {
    const std::scoped_lock lock{mutex_};
    spares_.push_back(std::move(buffer));
    spare_bytes_ += spares_.back().capacity();
    trim_spares();
  }
}

void BlockMemory::free_spares(std::uint64_t bytes) {
  const std::uint64_t goal_bytes = spare_bytes_ - std::min(spare_bytes_, bytes);
  for (; spare_bytes_ > goal_bytes; spares_.pop_front()) {
    spare_bytes_ -= spares_.front().capacity();
  }
}

/// Near the bound there are none, since the next block's payload or a codec may need their room at any time.
void BlockMemory::trim_spares() {
  while (spare_bytes_ > 0 &&
         (spares_.size() > max_spares || !is_within_bound(reserved_bytes_ + spare_bytes_ + largest_need_bytes_))) {
    free_spares(1);
  }
}

void BlockMemory::raise(std::atomic<std::uint64_t>& largest, std::uint64_t value) {
  for (std::uint64_t known = largest; known < value && !largest.compare_exchange_weak(known, value);) {
  }
}

}  // namespace coffret::blocks
