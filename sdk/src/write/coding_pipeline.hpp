// The middle stage of writing: codes blocks and segments on all threads, and hands them on in order.
#pragma once

#include "base/buffer_pool.hpp"
#include "base/worker_pool.hpp"
#include "codec/payload_encoder.hpp"
#include "format/segment.hpp"
#include "write/stretch_queue.hpp"

#include <functional>
#include <list>
#include <map>
#include <vector>

namespace coffret::write {

/// Whole blocks, end to end in one buffer and numbered one by one. Small ones travel together.
struct Batch {
  std::shared_ptr<Buffer> buffer;  ///< a loan from the pipeline's pool
  format::BlockNumber first_block = 0;
  std::vector<std::size_t> block_ends{};
  std::vector<codec::KindTally> block_kinds{};
  std::vector<std::shared_future<void>> copies{};  ///< the buffer is filled once these are done
};

/// A catalog segment that is complete: a new one, or else `shared`, which stands for one of the version before.
struct ClosedSegment {
  format::Segment segment{};
  format::StampList stamps{};
  std::optional<Stretch> shared{};
};

class CodingPipeline {
 public:
  /// How many submitted batches the caller may hold on to.
  static constexpr std::size_t max_retained_batches = 1;

  /// `on_wait` is called every so often while the calling thread waits for a slow block. It may throw.
  CodingPipeline(const Setup& setup, std::function<void()> on_wait);

  StretchQueue& output() { return output_; }

  /// Waits while too many batches are being coded. The caller is filling `open_batches` others.
  std::shared_ptr<Buffer> new_buffer(std::size_t capacity_bytes, std::size_t open_batches);

  CodedBatch submit(Batch batch);

  /// Ends the stretch of the batches submitted since the last call. They follow the first new segment, if there is one,
  /// and the other segments refer back to them.
  void close_stretch(std::vector<ClosedSegment> segments);

  /// Waits until all is coded and written.
  void drain();

  /// Waits until a worker has no slow block, so that the caller can use the memory that one takes.
  void wait_for_idle_worker() { wait_for_slow_blocks(threads_ - 1); }

  /// About how much of the slow blocks is yet to be coded.
  std::uint64_t pending_bytes();

 private:
  struct Encoders {
    codec::PayloadEncoder blocks;
    codec::PayloadEncoder metadata;
  };

  struct SlowBlock {
    std::size_t size_bytes;
    std::shared_ptr<const WorkEstimate> estimate;
    CodedBatch coded;
  };

  std::vector<codec::CodedPayload> encode_batch(const Batch& batch, unsigned worker, WorkEstimate* estimate);
  CodedSegment encode_segment(const format::Segment& segment, unsigned worker);
  std::vector<CodedBatch> take_batches();
  std::size_t count_slow_blocks();
  void wait_for_slow_blocks(std::size_t max_left);

  std::function<void()> on_wait_;
  Layout layout_;
  unsigned threads_;
  std::optional<std::size_t> min_slow_block_bytes_;
  StretchQueue output_;
  std::vector<Encoders> encoders_;
  BufferPool buffers_;
  std::size_t max_batches_;  // which is what bounds a writer's memory

  std::map<format::BlockNumber, CodedBatch> batches_;  // of the open stretch
  std::list<SlowBlock> slow_blocks_;                   // that are being coded
  WorkerPool pool_;
};

}  // namespace coffret::write
