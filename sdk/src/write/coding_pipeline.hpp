// The middle stage of writing: codes blocks and segments on all threads, and hands them on in order.
#pragma once

#include <coffret/writer.hpp>

#include "base/worker_pool.hpp"
#include "codec/payload_encoder.hpp"
#include "format/segment.hpp"
#include "write/buffer_pool.hpp"
#include "write/frame_writer.hpp"

#include <deque>
#include <future>
#include <vector>

namespace coffret::write {

/// Whole blocks, end to end in one buffer. Small ones travel together, since a task has a cost of its own.
struct Batch {
  BufferPool::Loan buffer;
  std::vector<std::size_t> block_ends;
};

struct CodingPlans {
  codec::CodingPlan blocks;
  codec::CodingPlan metadata;
};

/// The calling thread is the one that writes to the sink.
class CodingPipeline {
 public:
  CodingPipeline(Sink& sink, CodingPlans plans, const WriterOptions& options);

  /// Waits while too many batches are being coded.
  Batch new_batch(std::size_t capacity_bytes);

  void submit(Batch batch);

  /// Ends the stretch of the batches submitted since the last call.
  void close_stretch(format::Segment segment);

  /// Forgets those batches instead.
  void drop_stretch();

  /// Returns the archive's size.
  std::uint64_t finish(std::uint64_t entry_count, std::uint64_t content_bytes);

 private:
  struct Encoders {
    codec::PayloadEncoder blocks;
    codec::PayloadEncoder metadata;
  };

  struct Stretch {
    std::future<CodedSegment> segment;
    std::vector<std::future<std::vector<codec::CodedPayload>>> batches;

    bool is_coded() const;
  };

  /// Writes the stretches that are coded, and waits for others until at most `max_waiting` are left.
  void write_stretches(std::size_t max_waiting);

  CodingPlans plans_;
  FrameWriter frames_;
  std::vector<Encoders> encoders_;
  BufferPool buffers_;
  std::size_t max_waiting_stretches_;
  Stretch open_;
  std::deque<Stretch> closed_;
  WorkerPool pool_;
};

}  // namespace coffret::write
