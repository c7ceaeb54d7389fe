#include "write/block_history.hpp"

#include <algorithm>

namespace coffret::write {
namespace {

/// Three blocks of the default size. A larger block goes to the scratch file.
constexpr std::uint64_t decoded_cache_bytes = 13 * format::mebibyte;

constexpr unsigned max_decoding_workers = 8;

/// A payload is its block, or less, after a recipe of no more than this.
constexpr std::uint64_t max_recipe_bytes = 128;

bool has_at(ByteView block, std::uint64_t offset, ByteView bytes) {
  return offset + bytes.size() <= block.size() && std::ranges::equal(block.subspan(offset, bytes.size()), bytes);
}

/// One for each worker, and those that are being compared with. None if they are too large to hold so many.
std::size_t max_expected_blocks(const Setup& setup) {
  const unsigned threads = WorkerPool::size_for(setup.options.threads);
  const bool is_worthwhile = threads > 1 && setup.layout.block_bytes <= WriterOptions::default_block_bytes;
  return is_worthwhile ? std::min(threads, max_decoding_workers) + 2 : 0;
}

bool is_yet_to_decode(const blocks::Lease& lease) {
  return lease.block() != nullptr && !lease.block()->is_decoded();
}

format::Frame frame_of(format::BlockNumber block, const codec::CodedPayload& payload) {
  format::Frame frame{{.type = format::FrameType::block, .number = block, .decoded_bytes = payload.decoded_bytes},
                      Buffer{payload.bytes.size()}};
  std::copy(payload.bytes.begin(), payload.bytes.end(), frame.payload.span().begin());
  return frame;
}

}  // namespace

BlockHistory::BlockHistory(const Setup& setup, CodingPipeline& pipeline)
    : pipeline_{pipeline},
      previous_version_{setup.previous_version},
      reach_bytes_{setup.sharing_reach_bytes()},
      can_read_back_on_workers_{setup.writes_behind()},
      max_expected_blocks_{max_expected_blocks(setup)},
      codecs_{setup.options.codecs, setup.options.memory_bytes},
      store_options_{.budget_bytes = decoded_cache_bytes,
                     .is_secret = setup.is_encrypted(),
                     .bound = MemoryBound{setup.options.memory_bytes}},
      large_blocks_{setup.is_encrypted()},
      workers_{std::min(WorkerPool::size_for(setup.options.threads), max_decoding_workers), "cft-decode"} {
  open_store();
  for (const codec::PlannedCodec& planned : setup.plans.blocks.codecs) {
    codecs_.add_name({planned.codec.id(), planned.codec.revision(), std::string{planned.codec.name()}});
  }
  if (setup.options.dictionary) {
    codecs_.add_dictionary(setup.plans.blocks.dictionary_number, *setup.options.dictionary);
  }
}

void BlockHistory::open_store() {
  store_.emplace([this](format::BlockNumber block) { return stored_block(block); }, store_options_);
}

void BlockHistory::add(const Batch& batch, CodedBatch coded) {
  static_assert(CodingPipeline::max_retained_batches == 1);
  newest_plain_ = batch.buffer;

  // Within a stretch, blocks close in any order.
  const auto after = std::ranges::upper_bound(batches_, batch.first_block, {}, &PastBatch::first_block);
  batches_.insert(after, {batch.first_block, batch.block_ends, batch.buffer, std::move(coded)});
  forget_old_batches();
}

void BlockHistory::start_stretch() {
  batches_before_stretch_ = batches_.size();
}

void BlockHistory::expect(const std::vector<format::Extent>& chunks) {
  std::map<format::BlockNumber, ExpectedBlock> earlier = std::exchange(expected_, {});
  std::vector<const format::Extent*> added;

  for (const format::Extent& chunk : chunks) {
    const format::BlockNumber block = chunk.chunk->block;
    if (expected_.size() < max_expected_blocks_ && !expected_.contains(block) && takes_decoding(block)) {
      if (!expected_.insert(earlier.extract(block)).inserted) {
        expected_[block] = {};
        added.push_back(&chunk);
      }
    }
  }

  // What is no longer expected goes first, so that the new blocks can take over its memory.
  earlier.clear();
  std::erase_if(decodings_, is_ready<std::shared_future<void>>);
  for (const format::Extent* chunk : added) {
    ExpectedBlock& expected = expected_[chunk->chunk->block];
    expected.lease = store_->lease(*chunk, blocks::BlockStore::Spill::allowed);
    if (is_yet_to_decode(expected.lease)) {
      expected.is_decoded = workers_.submit([lease = expected.lease](unsigned) { lease.prepare(); });
      decodings_.push_back(expected.is_decoded);
    }
  }
}

void BlockHistory::drop_expected_blocks() {
  expected_.clear();
  std::ranges::for_each(std::exchange(decodings_, {}), &std::shared_future<void>::wait);
}

bool BlockHistory::takes_decoding(format::BlockNumber block) const {
  const PastBatch* batch = batch_of(block);
  return batch != nullptr ? batch->plain.expired() : reach_bytes_ == format::Header::unbounded_reach_bytes;
}

bool BlockHistory::holds(const format::ChunkRef& place, ByteView bytes) {
  const PastBatch* batch = batch_of(place.block);
  if (reach_bytes_ != format::Header::unbounded_reach_bytes && (batch == nullptr || !is_within_reach(*batch))) {
    return false;
  }

  if (const std::shared_ptr<Buffer> plain = batch != nullptr ? batch->plain.lock() : nullptr) {
    const std::size_t row = place.block - batch->first_block;
    const std::size_t start = row == 0 ? 0 : batch->block_ends[row - 1];
    return has_at(plain->view().subspan(start, batch->block_ends[row] - start), place.offset_bytes, bytes);
  }
  return decoded_block_holds(place, bytes);
}

const BlockHistory::PastBatch* BlockHistory::batch_of(format::BlockNumber block) const {
  const auto after = std::ranges::upper_bound(batches_, block, {}, &PastBatch::first_block);
  return after == batches_.begin() ? nullptr : &*std::prev(after);
}

/// It goes by the coded sizes, but waits for one only while the answer hangs on it.
bool BlockHistory::is_within_reach(const PastBatch& batch) {
  const auto position = static_cast<std::size_t>(
      std::ranges::lower_bound(batches_, batch.first_block, {}, &PastBatch::first_block) - batches_.begin());

  for (measure_coded_batches();; measure_next_batch()) {
    const std::uint64_t least = position < measured_batches_ ? measured_reach_bytes_ - batch.reach_before_bytes : 0;
    std::uint64_t most = least;
    for (std::size_t open = std::max(position, measured_batches_); open < batches_before_stretch_; ++open) {
      const std::vector<std::size_t>& ends = batches_[open].block_ends;
      most += ends.back() + ends.size() * format::Header::reach_of_block(max_recipe_bytes);
    }

    if (most <= reach_bytes_ || least > reach_bytes_) {
      return most <= reach_bytes_;
    }
  }
}

void BlockHistory::measure_coded_batches() {
  while (measured_batches_ < batches_before_stretch_ && is_ready(batches_[measured_batches_].coded)) {
    measure_next_batch();
  }
}

void BlockHistory::measure_next_batch() {
  PastBatch& batch = batches_[measured_batches_++];
  batch.reach_before_bytes = measured_reach_bytes_;
  for (const codec::CodedPayload& block : batch.coded.get()) {
    measured_reach_bytes_ += format::Header::reach_of_block(block.bytes.size());
  }
}

/// A batch is held until the sink can give it back, or else until it is out of reach.
void BlockHistory::forget_old_batches() {
  const auto is_old = [this](const PastBatch& batch) {
    return reach_bytes_ == format::Header::unbounded_reach_bytes
               ? batch.first_block < pipeline_.output().next_block()
               : measured_reach_bytes_ - batch.reach_before_bytes > reach_bytes_;
  };

  for (measure_coded_batches(); measured_batches_ > 0 && is_old(batches_.front()); batches_.pop_front()) {
    measured_batches_ -= 1;
    batches_before_stretch_ -= 1;
  }
}

bool BlockHistory::decoded_block_holds(const format::ChunkRef& place, ByteView bytes) {
  if (lost_blocks_.contains(place.block)) {
    return false;
  }
  if (const std::optional<bool> is_equal = large_blocks_.holds(place, bytes)) {
    return *is_equal;
  }

  const format::Extent chunk{bytes.size(), place};
  const auto expected = expected_.find(place.block);
  if (expected == expected_.end()) {
    return store_holds(chunk, bytes);
  }

  if (expected->second.is_decoded.valid()) {
    std::exchange(expected->second.is_decoded, {}).get();
  }
  return lease_holds(expected->second.lease, chunk, bytes);
}

bool BlockHistory::store_holds(const format::Extent& chunk, ByteView bytes) {
  const format::BlockNumber number = chunk.chunk->block;
  blocks::Lease lease = store_->lease(chunk, blocks::BlockStore::Spill::allowed);
  if (!is_yet_to_decode(lease)) {
    return lease_holds(lease, chunk, bytes);
  }

  pipeline_.wait_for_idle_worker();
  const bool is_equal = lease_holds(lease, chunk, bytes);

  // Only a new store gives back all the memory that a large block took.
  const std::uint64_t block_bytes = is_yet_to_decode(lease) ? 0 : lease.block()->size_bytes();
  if (block_bytes > decoded_cache_bytes && large_blocks_.add(number, lease.bytes({block_bytes, {{number, 0}}}, {}))) {
    lease = {};
    drop_expected_blocks();
    open_store();
  }
  return is_equal;
}

/// The chunks of an earlier version's block that cannot be had are stored anew.
bool BlockHistory::lease_holds(const blocks::Lease& lease, const format::Extent& chunk, ByteView bytes) {
  try {
    return lease.holds(chunk, bytes, room_);
  } catch (const Error& error) {
    if (!is_of_earlier_version(chunk.chunk->block)) {
      throw;
    }

    lost_blocks_.insert(chunk.chunk->block);
    previous_version_->report_lost_block(error);
    return false;
  }
}

bool BlockHistory::is_of_earlier_version(format::BlockNumber block) const {
  return previous_version_ != nullptr && block < previous_version_->index.next_block;
}

blocks::StoredBlock BlockHistory::stored_block(format::BlockNumber block) {
  if (is_of_earlier_version(block)) {
    return previous_version_->stored_block(block);
  }

  if (const PastBatch* batch = batch_of(block)) {
    const auto fetch = [block, coded = batch->coded, row = block - batch->first_block] {
      return std::make_shared<const format::Frame>(frame_of(block, coded.get()[row]));
    };
    return {fetch, &decoders_};
  }

  const auto read_back = [this, block] {
    return std::make_shared<const format::Frame>(pipeline_.output().read_back(block));
  };
  if (can_read_back_on_workers_) {
    return {read_back, &decoders_};
  }
  return {[frame = read_back()] { return frame; }, &decoders_};
}

}  // namespace coffret::write
