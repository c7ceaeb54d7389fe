#include "write/coding_pipeline.hpp"

#include <algorithm>
#include <iterator>

namespace coffret::write {
namespace {

/// One for each worker, one being filled, and one ready for the worker that finishes first.
std::size_t buffer_count(unsigned threads) {
  return WorkerPool::size_for(threads) + 2;
}

codec::CodedPayload encode_segment(const format::Segment& segment, format::Segment::Digests digests,
                                   codec::PayloadEncoder& encoder) {
  format::ByteWriter out;
  segment.write(out, digests);
  return encoder.encode(out.view());
}

}  // namespace

CodingPipeline::CodingPipeline(Sink& sink, CodingPlans plans, const WriterOptions& options)
    : plans_{std::move(plans)},
      frames_{sink, plans_.metadata},
      buffers_{buffer_count(options.threads)},
      max_waiting_stretches_{buffer_count(options.threads)},
      pool_{options.threads} {
  while (encoders_.size() < pool_.size()) {
    encoders_.push_back({codec::PayloadEncoder{plans_.blocks}, codec::PayloadEncoder{plans_.metadata}});
  }

  if (options.dictionary) {
    frames_.write_dictionary(*options.dictionary);
  }
}

Batch CodingPipeline::new_batch(std::size_t capacity_bytes) {
  write_stretches(max_waiting_stretches_);
  return {buffers_.borrow(capacity_bytes)};
}

void CodingPipeline::submit(Batch batch) {
  open_.batches.push_back(pool_.submit([this, held = std::move(batch)](unsigned worker) {
    std::vector<codec::CodedPayload> blocks;
    std::size_t start = 0;
    for (const std::size_t end : held.block_ends) {
      blocks.push_back(encoders_[worker].blocks.encode(held.buffer->view().subspan(start, end - start)));
      start = end;
    }
    return blocks;
  }));
}

void CodingPipeline::close_stretch(format::Segment segment) {
  open_.segment = pool_.submit([this, held = std::move(segment)](unsigned worker) {
    codec::PayloadEncoder& encoder = encoders_[worker].metadata;
    return CodedSegment{format::SegmentOutline::of(held), encode_segment(held, format::Segment::Digests::keep, encoder),
                        encode_segment(held, format::Segment::Digests::drop, encoder)};
  });

  closed_.push_back(std::exchange(open_, {}));
  write_stretches(max_waiting_stretches_);
}

void CodingPipeline::drop_stretch() {
  open_ = {};
}

std::uint64_t CodingPipeline::finish(std::uint64_t entry_count, std::uint64_t content_bytes) {
  write_stretches(0);
  return frames_.finish(entry_count, content_bytes);
}

bool CodingPipeline::Stretch::is_coded() const {
  return is_ready(segment) &&
         std::all_of(batches.begin(), batches.end(), [](const auto& batch) { return is_ready(batch); });
}

void CodingPipeline::write_stretches(std::size_t max_waiting) {
  while (closed_.size() > max_waiting || (!closed_.empty() && closed_.front().is_coded())) {
    Stretch stretch = std::move(closed_.front());
    closed_.pop_front();

    std::vector<codec::CodedPayload> blocks;
    for (auto& batch : stretch.batches) {
      std::vector<codec::CodedPayload> coded = batch.get();
      std::move(coded.begin(), coded.end(), std::back_inserter(blocks));
    }
    frames_.write_stretch(stretch.segment.get(), blocks);
  }
}

}  // namespace coffret::write
