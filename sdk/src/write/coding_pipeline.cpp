#include "write/coding_pipeline.hpp"

#include <algorithm>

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

CodingPipeline::CodingPipeline(const Setup& setup)
    : frames_{setup},
      buffers_{buffer_count(setup.options.threads) + (setup.options.deduplicate ? max_retained_batches : 0)},
      max_waiting_stretches_{buffer_count(setup.options.threads)},
      pool_{setup.options.threads, "cft-encode"} {
  while (encoders_.size() < pool_.size()) {
    encoders_.push_back({codec::PayloadEncoder{setup.plans.blocks}, codec::PayloadEncoder{setup.plans.metadata}});
  }
}

Batch CodingPipeline::new_batch(std::size_t capacity_bytes) {
  write_stretches(max_waiting_stretches_);
  return {buffers_.borrow(capacity_bytes)};
}

CodedBatch CodingPipeline::submit(Batch batch) {
  return open_.batches.emplace_back(pool_.submit([this, held = std::move(batch)](unsigned worker) {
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
  if (!segment.pieces.empty()) {
    open_.segment = pool_.submit([this, held = std::move(segment)](unsigned worker) {
      using Digests = format::Segment::Digests;
      codec::PayloadEncoder& encoder = encoders_[worker].metadata;
      return CodedSegment{format::SegmentOutline::of(held), encode_segment(held, Digests::keep, encoder),
                          encode_segment(held, Digests::drop, encoder)};
    });
  }

  closed_.push_back(std::exchange(open_, {}));
  write_stretches(max_waiting_stretches_);
}

void CodingPipeline::share_segment(const format::SegmentRecord& record) {
  closed_.push_back({.shared_segment = record});
  write_stretches(max_waiting_stretches_);
}

std::uint64_t CodingPipeline::finish(const Totals& totals) {
  write_stretches(0);
  return frames_.finish(totals);
}

bool CodingPipeline::Stretch::is_coded() const {
  return (!segment.valid() || is_ready(segment)) &&
         std::all_of(batches.begin(), batches.end(), [](const auto& batch) { return is_ready(batch); });
}

void CodingPipeline::write_stretches(std::size_t max_waiting) {
  while (closed_.size() > max_waiting || (!closed_.empty() && closed_.front().is_coded())) {
    Stretch stretch = std::move(closed_.front());
    closed_.pop_front();

    std::vector<const codec::CodedPayload*> blocks;
    for (const CodedBatch& batch : stretch.batches) {
      for (const codec::CodedPayload& block : batch.get()) {
        blocks.push_back(&block);
      }
    }

    if (stretch.shared_segment) {
      frames_.list_segment(*std::move(stretch.shared_segment));
    } else if (stretch.segment.valid()) {
      const CodedSegment segment = stretch.segment.get();
      frames_.write_stretch(&segment, blocks);
    } else {
      frames_.write_stretch(nullptr, blocks);
    }
  }
}

}  // namespace coffret::write
