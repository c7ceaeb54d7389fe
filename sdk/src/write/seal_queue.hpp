// SealQueue has the workers encrypt an archive's frames, and gives them back in order. A seal covers its frame's
// offset, but that follows from the sizes alone, so no frame has to wait for those before it.
#pragma once

#include "base/shared_bytes.hpp"
#include "base/worker_pool.hpp"
#include "crypto/seal.hpp"

#include <deque>
#include <vector>

namespace coffret::write {

class SealQueue {
 public:
  /// `workers` end before the queue does.
  SealQueue(const crypto::Key& key, WorkerPool& workers) : sealer_{key}, workers_{workers} {}

  const format::Session& session() const { return sealer_.session(); }

  /// `header` is complete for the plain payload. A frame of a type that takes no seal only keeps its place.
  void push(format::FrameHeader header, SharedBytes payload);

  /// Keeps the place of a frame without a seal, which a worker is still making.
  void push_unfinished(std::size_t frame_bytes, std::future<SharedBytes> frame);

  /// Of all frames in the queue, as they will be stored.
  std::uint64_t size_bytes() const { return size_bytes_; }

  /// Whether it holds enough to keep every worker busy.
  bool is_full() const;

  /// Waits for the first frames, and returns them as they are stored. The queue is not empty.
  SharedBytes pop();

 private:
  struct PlainFrame {
    format::FrameHeader header;
    SharedBytes payload;
  };

  void submit_open_run();
  SharedBytes seal(const std::vector<PlainFrame>& frames, std::size_t run_bytes) const;

  crypto::Sealer sealer_;
  WorkerPool& workers_;
  std::deque<std::future<SharedBytes>> runs_;
  std::uint64_t size_bytes_ = 0;

  // Small frames travel together, since a task has a cost of its own.
  std::vector<PlainFrame> open_run_;
  std::size_t open_run_bytes_ = 0;
};

}  // namespace coffret::write
