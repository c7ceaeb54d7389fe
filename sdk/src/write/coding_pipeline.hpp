// The middle stage of writing: codes blocks and segments on all threads, and hands them on in order.
#pragma once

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
  std::shared_ptr<Buffer> buffer;  ///< a loan from the pipeline's pool
  std::vector<std::size_t> block_ends;
};

using CodedBatch = std::shared_future<std::vector<codec::CodedPayload>>;

/// The calling thread is the one that writes to the sink.
class CodingPipeline {
 public:
  /// How many submitted batches the caller may hold on to.
  static constexpr std::size_t max_retained_batches = 1;

  explicit CodingPipeline(const Setup& setup);

  FrameWriter& frames() { return frames_; }

  /// Waits while too many batches are being coded.
  Batch new_batch(std::size_t capacity_bytes);

  CodedBatch submit(Batch batch);

  /// Ends the stretch of the batches submitted since the last call. The segment may be empty.
  void close_stretch(format::Segment segment);

  /// Puts a segment of the version before after the stretches that are closed.
  void share_segment(const format::SegmentRecord& record);

  /// Returns the archive's size.
  std::uint64_t finish(const Totals& totals);

 private:
  struct Encoders {
    codec::PayloadEncoder blocks;
    codec::PayloadEncoder metadata;
  };

  struct Stretch {
    std::future<CodedSegment> segment;  // not valid if there is none
    std::vector<CodedBatch> batches;
    std::optional<format::SegmentRecord> shared_segment;

    bool is_coded() const;
  };

  /// Writes the stretches that are coded, and waits for others until at most `max_waiting` are left.
  void write_stretches(std::size_t max_waiting);

  FrameWriter frames_;
  std::vector<Encoders> encoders_;
  BufferPool buffers_;
  std::size_t max_waiting_stretches_;
  Stretch open_;
  std::deque<Stretch> closed_;
  WorkerPool pool_;
};

}  // namespace coffret::write
