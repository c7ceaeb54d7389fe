#pragma once

#include "base/buffer.hpp"

#include <condition_variable>
#include <memory>
#include <mutex>
#include <vector>

namespace coffret::write {

/// Lends a fixed number of buffers, which is what bounds a writer's memory. It outlives every loan.
class BufferPool {
 public:
  struct GiveBack {
    BufferPool* pool;
    void operator()(Buffer* buffer) const { pool->give_back(buffer); }
  };
  using Loan = std::unique_ptr<Buffer, GiveBack>;

  explicit BufferPool(std::size_t count) : buffers_(count) {
    for (Buffer& buffer : buffers_) {
      free_.push_back(&buffer);
    }
  }

  /// Waits until a buffer is free.
  Loan borrow(std::size_t size_bytes) {
    std::unique_lock lock{mutex_};
    has_free_.wait(lock, [this] { return !free_.empty(); });
    Loan loan{free_.back(), GiveBack{this}};
    free_.pop_back();
    lock.unlock();

    loan->reset(size_bytes);
    return loan;
  }

 private:
  void give_back(Buffer* buffer) {
    const std::scoped_lock lock{mutex_};
    free_.push_back(buffer);
    has_free_.notify_one();
  }

  std::vector<Buffer> buffers_;
  std::vector<Buffer*> free_;
  std::mutex mutex_;
  std::condition_variable has_free_;
};

}  // namespace coffret::write
