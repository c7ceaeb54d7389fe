#include "write/block_history.hpp"

#include <algorithm>

namespace coffret::write {
namespace {

/// Three blocks of the default size.
constexpr std::uint64_t decoded_cache_bytes = 13 * format::mebibyte;

/// A payload is its block, or less, after a recipe of no more than this.
constexpr std::uint64_t max_recipe_bytes = 128;

bool has_at(ByteView block, std::uint64_t offset, ByteView bytes) {
  return offset + bytes.size() <= block.size() && std::ranges::equal(block.subspan(offset, bytes.size()), bytes);
}

}  // namespace

BlockHistory::BlockHistory(const Setup& setup, CodingPipeline& pipeline)
    : pipeline_{pipeline},
      previous_version_{setup.previous_version},
      reach_bytes_{setup.sharing_reach_bytes()},
      codecs_{setup.options.codecs},
      store_{[this](format::BlockNumber block) { return stored_block(block); },
             {.budget_bytes = decoded_cache_bytes, .is_secret = setup.is_encrypted()}} {
  for (const codec::PlannedCodec& planned : setup.plans.blocks.codecs) {
    codecs_.add_name({planned.codec.id(), planned.codec.revision(), std::string{planned.codec.name()}});
  }
  if (setup.options.dictionary) {
    codecs_.add_dictionary(setup.plans.blocks.dictionary_number, *setup.options.dictionary);
  }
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

/// The chunks of an earlier version's block that cannot be had are stored anew.
bool BlockHistory::decoded_block_holds(const format::ChunkRef& place, ByteView bytes) {
  const format::Extent chunk{bytes.size(), place};
  try {
    return !lost_blocks_.contains(place.block) &&
           store_.lease(chunk, blocks::BlockStore::Spill::allowed).holds(chunk, bytes, room_);
  } catch (const Error& error) {
    if (!is_of_earlier_version(place.block)) {
      throw;
    }

    lost_blocks_.insert(place.block);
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
  return {[this, block] { return std::make_shared<const format::Frame>(frame_of(block)); }, &decoders_};
}

format::Frame BlockHistory::frame_of(format::BlockNumber block) {
  const PastBatch* batch = batch_of(block);
  if (batch == nullptr) {
    return pipeline_.output().read_back(block);
  }

  const codec::CodedPayload& payload = batch->coded.get()[block - batch->first_block];
  format::Frame frame{{.type = format::FrameType::block, .number = block, .decoded_bytes = payload.decoded_bytes},
                      Buffer{payload.bytes.size()}};
  std::copy(payload.bytes.begin(), payload.bytes.end(), frame.payload.span().begin());
  return frame;
}

}  // namespace coffret::write
