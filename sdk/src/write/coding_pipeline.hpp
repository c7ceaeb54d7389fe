// The middle stage of writing: codes blocks and segments on all threads, and hands them on in order.
#pragma once

#include "base/buffer_pool.hpp"
#include "base/worker_pool.hpp"
#include "codec/payload_encoder.hpp"
#include "format/segment.hpp"
#include "write/stretch_queue.hpp"

#include <vector>

namespace coffret::write {

/// Whole blocks, end to end in one buffer. Small ones travel together, since a task has a cost of its own.
struct Batch {
  std::shared_ptr<Buffer> buffer;  ///< a loan from the pipeline's pool
  std::vector<std::size_t> block_ends;
};

class CodingPipeline {
 public:
  /// How many submitted batches the caller may hold on to.
  static constexpr std::size_t max_retained_batches = 1;

  explicit CodingPipeline(const Setup& setup);

  StretchQueue& output() { return output_; }

  /// Waits while too many batches are being coded.
  Batch new_batch(std::size_t capacity_bytes);

  CodedBatch submit(Batch batch);

  /// Ends the stretch of the batches submitted since the last call. The segment may be empty.
  void close_stretch(format::Segment segment, format::StampList stamps);

 private:
  struct Encoders {
    codec::PayloadEncoder blocks;
    codec::PayloadEncoder metadata;
  };

  StretchQueue output_;
  std::vector<Encoders> encoders_;
  BufferPool buffers_;
  std::size_t max_batches_;  // which is what bounds a writer's memory
  Stretch open_;
  WorkerPool pool_;
};

}  // namespace coffret::write
