// Buffers that are used again and again. A fresh one costs a page fault for every 4 KiB, and a used one none.
#pragma once

#include "base/buffer.hpp"

#include <algorithm>
#include <condition_variable>
#include <limits>
#include <mutex>
#include <vector>

namespace coffret {

/// Safe to use from several threads.
class BufferPool {
 public:
  static constexpr std::size_t unlimited = std::numeric_limits<std::size_t>::max();

  explicit BufferPool(std::size_t max_spare = unlimited) : max_spare_{max_spare} {}

  /// The buffer that was given back last, among those of at most this capacity; or an empty one.
  Buffer take(std::size_t max_capacity = unlimited) {
    const std::scoped_lock lock{mutex_};
    const auto fits = [max_capacity](const Buffer& spare) { return spare.capacity() <= max_capacity; };

    Buffer buffer;
    if (const auto found = std::find_if(spare_.rbegin(), spare_.rend(), fits); found != spare_.rend()) {
      buffer.swap(*found);
      spare_.erase(std::next(found).base());
    }
    return buffer;
  }

  Buffer take_of_size(std::size_t size_bytes) {
    Buffer buffer = take();
    buffer.reset(size_bytes);
    return buffer;
  }

  void give_back(Buffer buffer) {
    const std::scoped_lock lock{mutex_};
    if (buffer.capacity() > 0 && spare_.size() < max_spare_) {
      spare_.push_back(std::move(buffer));
    }
  }

  /// A buffer that gives itself back, to a pool that outlives it. This waits while `max_lent` others are out.
  /// One thread at a time borrows.
  std::shared_ptr<Buffer> lend(std::size_t size_bytes, std::size_t max_lent) {
    std::unique_lock lock{mutex_};
    has_returned_.wait(lock, [&] { return lent_ < max_lent; });
    lock.unlock();

    auto buffer = std::make_unique<Buffer>(take_of_size(size_bytes));
    count_loan(+1);
    return {buffer.release(), [this](Buffer* returned) {
              give_back(std::move(*std::unique_ptr<Buffer>{returned}));
              count_loan(-1);
            }};
  }

 private:
  void count_loan(int change) {
    const std::scoped_lock lock{mutex_};
    lent_ += change;
    has_returned_.notify_one();
  }

  std::size_t max_spare_;
  std::mutex mutex_;
  std::condition_variable has_returned_;
  std::vector<Buffer> spare_;
  std::size_t lent_ = 0;
};

/// A pool whose loans may outlive it, and have no bound. Safe to use from several threads.
class SharedBufferPool {
 public:
  explicit SharedBufferPool(std::size_t max_spare = BufferPool::unlimited)
      : pool_{std::make_shared<BufferPool>(max_spare)} {}

  std::shared_ptr<Buffer> lend(std::size_t size_bytes) const {
    return {new Buffer{pool_->take_of_size(size_bytes)},
            [pool = pool_](Buffer* returned) { pool->give_back(std::move(*std::unique_ptr<Buffer>{returned})); }};
  }

 private:
  std::shared_ptr<BufferPool> pool_;
};

}  // namespace coffret
