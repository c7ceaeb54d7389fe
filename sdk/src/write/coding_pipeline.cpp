#include "write/coding_pipeline.hpp"

namespace coffret::write {
namespace {

/// One for each worker, one being filled, and one ready for the worker that finishes first.
std::size_t buffer_count(unsigned threads) {
  return WorkerPool::size_for(threads) + 2;
}

codec::CodedPayload encode_segment(const format::Segment& segment, format::Segment::Digests digests,
                                   const KeyedSizes* keyed_sizes, codec::PayloadEncoder& encoder) {
  format::ByteWriter out;
  segment.write(out, digests);
  if (keyed_sizes != nullptr) {
    keyed_sizes->pad(segment, digests, out);
  }
  return encoder.encode(out.view());
}

}  // namespace

CodingPipeline::CodingPipeline(const Setup& setup)
    : output_{setup, buffer_count(setup.options.threads)},
      max_batches_{buffer_count(setup.options.threads) + (setup.options.deduplicate ? max_retained_batches : 0)},
      pool_{setup.options.threads, "cft-encode"} {
  while (encoders_.size() < pool_.size()) {
    encoders_.push_back({codec::PayloadEncoder{setup.plans.blocks}, codec::PayloadEncoder{setup.plans.metadata}});
  }
}

Batch CodingPipeline::new_batch(std::size_t capacity_bytes) {
  output_.advance();
  return {buffers_.lend(capacity_bytes, max_batches_)};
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

void CodingPipeline::close_stretch(format::Segment segment, format::StampList stamps) {
  open_.stamps = std::move(stamps);
  if (!segment.pieces.empty()) {
    open_.segment = pool_.submit([this, held = std::move(segment)](unsigned worker) {
      using Digests = format::Segment::Digests;
      codec::PayloadEncoder& encoder = encoders_[worker].metadata;
      return CodedSegment{format::SegmentOutline::of(held),
                          encode_segment(held, Digests::keep, output_.keyed_sizes(), encoder),
                          encode_segment(held, Digests::drop, output_.keyed_sizes(), encoder)};
    });
  }

  output_.push(std::exchange(open_, {}));
}

}  // namespace coffret::write
