#include "write/block_history.hpp"

#include <algorithm>

namespace coffret::write {
namespace {

/// Three blocks of the default size.
constexpr std::uint64_t decoded_cache_bytes = 13 * format::mebibyte;

/// A block that is wanted this often, and has been out of the cache each time, goes to the scratch file.
constexpr unsigned decodings_before_scratch = 4;

/// A smaller block is about as quick to decode as to read from there.
constexpr std::size_t min_scratch_block_bytes = 64 * format::kibibyte;

/// A payload is its block, or less, after a recipe of no more than this.
constexpr std::uint64_t max_recipe_bytes = 128;

bool has_at(ByteView block, std::uint64_t offset, ByteView bytes) {
  return offset + bytes.size() <= block.size() && std::ranges::equal(block.subspan(offset, bytes.size()), bytes);
}

}  // namespace

BlockHistory::BlockHistory(const Setup& setup, CodingPipeline& pipeline)
    : pipeline_{pipeline},
      previous_version_{setup.previous_version},
      reach_bytes_{setup.reach_bytes()},
      codecs_{setup.options.codecs},
      decoded_{decoded_cache_bytes},
      scratch_{setup.is_encrypted()} {
  for (const codec::PlannedCodec& planned : setup.plans.blocks.codecs) {
    codecs_.add_name({planned.codec.id(), planned.codec.revision(), std::string{planned.codec.name()}});
  }
  if (setup.options.dictionary) {
    codecs_.add_dictionary(setup.plans.blocks.dictionary_number, *setup.options.dictionary);
  }
}

void BlockHistory::add(format::BlockNumber first_block, const Batch& batch, CodedBatch coded) {
  static_assert(CodingPipeline::max_retained_batches == 1);
  newest_plain_ = batch.buffer;

  batches_.push_back({first_block, batch.block_ends, batch.buffer, std::move(coded)});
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

bool BlockHistory::decoded_block_holds(const format::ChunkRef& place, ByteView bytes) {
  if (const auto known = recalled_.find(place.block); known != recalled_.end()) {
    if (known->second.is_lost) {
      return false;
    }
    if (const std::optional<format::ByteRange>& kept = known->second.in_scratch) {
      if (place.offset_bytes + bytes.size() > kept->size_bytes) {
        return false;
      }
      scratch_.read(kept->offset + place.offset_bytes, from_scratch_.reset(bytes.size()));
      return has_at(from_scratch_.view(), 0, bytes);
    }
  }

  const auto block = decoded_.get(place.block, [&] {
    CachedBlock decoded{new Buffer{decode(place.block)}, KeepAsSpare{&spare_}};
    note_decoding(place.block, decoded->view());

    const std::uint64_t weight = format::Header::reach_of_block(decoded->size());
    return SharedCache<CachedBlock>::Loaded{std::move(decoded), weight};
  });
  return has_at((*block)->view(), place.offset_bytes, bytes);
}

void BlockHistory::KeepAsSpare::operator()(Buffer* block) const {
  spare->swap(*block);
  delete block;
}

/// Empty if a block of an earlier version cannot be had. Its chunks are then stored anew.
Buffer BlockHistory::decode(format::BlockNumber block) {
  if (previous_version_ != nullptr && block < previous_version_->index.next_block) {
    return previous_version_->decode_block(block).value_or(Buffer{});
  }

  const format::Frame frame = frame_of(block);
  Buffer room = std::exchange(spare_, {});

  // The cache weighs a block by its size, so a small one must not hold a large one's memory.
  if (room.capacity() > frame.header.decoded_bytes + frame.header.decoded_bytes / 3) {
    room = {};
  }

  decoder_.decode_into(frame, room);
  return room;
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

void BlockHistory::note_decoding(format::BlockNumber block, ByteView decoded) {
  if (decoded.empty()) {
    recalled_[block].is_lost = true;
  } else if (decoded.size() >= min_scratch_block_bytes && ++recalled_[block].decodings >= decodings_before_scratch) {
    if (const std::optional<std::uint64_t> offset = scratch_.try_reserve(decoded.size())) {
      scratch_.write(*offset, decoded);
      recalled_[block].in_scratch = {*offset, decoded.size()};
    }
  }
}

}  // namespace coffret::write
