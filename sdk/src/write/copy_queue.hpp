// CopyQueue has workers copy chunks into their blocks, so that the thread that lays an archive out touches no content.
#pragma once

#include "base/shared_bytes.hpp"
#include "base/worker_pool.hpp"
#include "format/piece.hpp"

#include <deque>
#include <vector>

namespace coffret::write {

/// The chunks of one source buffer are one task. Every target outlives the queue, or else the wait for its copy.
class CopyQueue {
 public:
  explicit CopyQueue(unsigned threads);

  /// `target` is the memory of `place`. Without an owner that keeps the source as it is, it is copied at once.
  void copy(ByteView source, const std::shared_ptr<const void>& owner, const format::ChunkRef& place,
            std::uint8_t* target);

  /// Starts all copies. They are done when these are.
  std::vector<std::shared_future<void>> start_all();

  void finish_all();

  /// Finishes at least the copies to these bytes of a block.
  void finish(const format::ChunkRef& place, std::size_t size_bytes);

 private:
  struct Copy {
    ByteView source;
    std::uint8_t* target;
    format::BlockNumber block;
    std::uint32_t offset_bytes;

    void run() const;
  };

  struct Task {
    std::shared_ptr<const std::vector<Copy>> copies;
    std::shared_future<void> is_done;
  };

  void start_open_task();

  std::vector<Copy> open_copies_;
  std::shared_ptr<const void> open_owner_;
  std::size_t open_bytes_ = 0;

  std::deque<Task> started_;
  WorkerPool workers_;
};

}  // namespace coffret::write
