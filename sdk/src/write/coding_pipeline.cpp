#include "write/coding_pipeline.hpp"

namespace coffret::write {
namespace {

/// One for each worker, one being filled, and one ready for the worker that finishes first.
std::size_t buffer_count(unsigned threads) {
  return threads + 2;
}

bool has_large_blocks(const Layout& layout) {
  return layout.block_bytes >= codec::PayloadEncoder::min_large_block_bytes;
}

/// From this size a block takes long enough to need an estimate of its progress. Empty if none does.
std::optional<std::size_t> min_slow_block_bytes(const Setup& setup) {
  constexpr int min_slow_level = 7;
  if (setup.options.level >= min_slow_level && setup.layout.block_bytes >= format::mebibyte) {
    return format::mebibyte;
  }
  return has_large_blocks(setup.layout) ? std::optional{codec::PayloadEncoder::min_large_block_bytes} : std::nullopt;
}

}  // namespace

// Large buffers are not kept for another use, since each would stay as large as the largest block that it has held.
CodingPipeline::CodingPipeline(const Setup& setup, std::function<void()> on_wait)
    : on_wait_{std::move(on_wait)},
      layout_{setup.layout},
      threads_{WorkerPool::size_for(setup.options.threads)},
      min_slow_block_bytes_{min_slow_block_bytes(setup)},
      output_{setup, buffer_count(threads_)},
      buffers_{has_large_blocks(layout_) ? 0 : BufferPool::unlimited},
      max_batches_{buffer_count(threads_) + (setup.options.deduplicate ? max_retained_batches : 0)},
      pool_{threads_, "cft-encode",
            min_slow_block_bytes_ ? WorkerPool::LoneWorker::has_own_thread : WorkerPool::LoneWorker::is_caller} {
  while (encoders_.size() < pool_.size()) {
    encoders_.push_back({codec::PayloadEncoder{setup.plans.blocks}, codec::PayloadEncoder{setup.plans.metadata}});
  }
}

std::shared_ptr<Buffer> CodingPipeline::new_buffer(std::size_t capacity_bytes, std::size_t open_batches) {
  wait_for_slow_blocks(threads_);
  output_.advance();
  return buffers_.lend(capacity_bytes, max_batches_ + open_batches);
}

CodedBatch CodingPipeline::submit(Batch batch) {
  const format::BlockNumber first_block = batch.first_block;
  const std::size_t size_bytes = batch.block_ends.back();
  const bool is_slow = min_slow_block_bytes_ && size_bytes >= *min_slow_block_bytes_ && batch.block_ends.size() == 1;
  const auto estimate = is_slow ? std::make_shared<WorkEstimate>() : nullptr;

  CodedBatch coded = pool_.submit([this, held = std::move(batch), estimate](unsigned worker) {
    return encode_batch(held, worker, estimate.get());
  });
  batches_.emplace(first_block, coded);
  if (estimate) {
    slow_blocks_.push_back({size_bytes, estimate, coded});
  }

  // A lone worker has a thread only so that the caller can report progress, and not to take a second core.
  if (threads_ == 1) {
    wait_for_slow_blocks(0);
    coded.wait();
  }
  return coded;
}

std::vector<codec::CodedPayload> CodingPipeline::encode_batch(const Batch& batch, unsigned worker,
                                                              WorkEstimate* estimate) {
  std::ranges::for_each(batch.copies, &std::shared_future<void>::wait);
  std::ranges::for_each(batch.copies, &std::shared_future<void>::get);

  std::vector<codec::CodedPayload> blocks;
  std::size_t start = 0;
  for (std::size_t row = 0; row < batch.block_ends.size(); ++row) {
    const ByteView block = batch.buffer->view().first(batch.block_ends[row]).subspan(start);
    blocks.push_back(encoders_[worker].blocks.encode(block, batch.block_kinds[row], estimate));
    start = batch.block_ends[row];
  }
  return blocks;
}

/// Where a stretch is a few large blocks, damage is far likelier to take those than the catalog, so that has no copy.
CodedSegment CodingPipeline::encode_segment(const format::Segment& segment, unsigned worker) {
  using Digests = format::Segment::Digests;
  const auto encode = [&](Digests digests) {
    format::ByteWriter out;
    segment.write(out, digests);
    if (const KeyedSizes* keyed_sizes = output_.keyed_sizes()) {
      keyed_sizes->pad(segment, digests, out);
    }
    return encoders_[worker].metadata.encode(out.view());
  };

  return {format::SegmentOutline::of(segment), encode(layout_.keeps_digests ? Digests::keep : Digests::drop),
          layout_.gathers ? std::nullopt : std::optional{encode(Digests::drop)}};
}

std::vector<CodedBatch> CodingPipeline::take_batches() {
  std::vector<CodedBatch> in_order;
  for (auto& [first_block, batch] : std::exchange(batches_, {})) {
    in_order.push_back(std::move(batch));
  }
  return in_order;
}

void CodingPipeline::close_stretch(std::vector<ClosedSegment> segments) {
  wait_for_slow_blocks(threads_);

  bool is_first = true;
  for (ClosedSegment& closed : segments) {
    Stretch stretch;
    if (closed.shared) {
      stretch = *std::move(closed.shared);
    } else {
      stretch.batches = take_batches();
      stretch.stamps = std::move(closed.stamps);
      stretch.segment = pool_.submit(
          [this, held = std::move(closed.segment)](unsigned worker) { return encode_segment(held, worker); });
    }

    stretch.follows_on = !std::exchange(is_first, false) && stretch.batches.empty();
    output_.push(std::move(stretch));
  }

  if (!batches_.empty()) {
    output_.push({.batches = take_batches()});
  }
}

void CodingPipeline::drain() {
  wait_for_slow_blocks(0);
  output_.drain();
}

std::size_t CodingPipeline::count_slow_blocks() {
  slow_blocks_.remove_if([](const SlowBlock& block) { return is_ready(block.coded); });
  return slow_blocks_.size();
}

std::uint64_t CodingPipeline::pending_bytes() {
  count_slow_blocks();

  double bytes = 0;
  for (const SlowBlock& block : slow_blocks_) {
    bytes += static_cast<double>(block.size_bytes) * (1 - block.estimate->share_done());
  }
  return static_cast<std::uint64_t>(bytes);
}

void CodingPipeline::wait_for_slow_blocks(std::size_t max_left) {
  while (count_slow_blocks() > max_left) {
    if (slow_blocks_.front().coded.wait_for(WorkEstimate::tick) == std::future_status::timeout) {
      on_wait_();
    }
  }
}

}  // namespace coffret::write
