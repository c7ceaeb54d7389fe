#include "blocks/block.hpp"

#include "base/assert.hpp"
#include "format/byte_io.hpp"

#include <fmt/core.h>

namespace coffret::blocks {
namespace {

/// What the store's own records of a block take.
constexpr std::uint64_t block_overhead_bytes = 512;

std::vector<BlockPart> merged(std::vector<BlockPart> parts) {
  std::ranges::sort(parts, {}, &BlockPart::begin);

  std::vector<BlockPart> result;
  for (const BlockPart& part : parts) {
    if (!result.empty() && part.begin <= result.back().end) {
      result.back().end = std::max(result.back().end, part.end);
    } else {
      result.push_back(part);
    }
  }
  return result;
}

}  // namespace

Block::~Block() {
  memory_.used_bytes -= charged_bytes_;
  memory_.give_back(std::move(room_));
}

ByteView Block::bytes() {
  decode();
  if (has_failed()) {
    std::rethrow_exception(failure_);
  }
  return bytes_;
}

void Block::advance_to(State goal) {
  if (state_ >= goal) {
    return;
  }

  const std::scoped_lock lock{mutex_};
  try {
    if (state_ == State::stored) {
      const BlockSizes sizes = stored_.measure ? stored_.measure() : BlockSizes{};

      // If the payload has room, its recipe will give the exact figure.
      if (sizes.stored_bytes > memory_.bound.limit_bytes()) {
        throw memory_.bound.refusal(fmt::format("block {} needs at least", number_), sizes.least_need_bytes());
      }
      admit(sizes.decoded_bytes, 0);
      charge(sizes.least_need_bytes());
      state_ = State::measured;
    }
    if (state_ == State::measured && state_ < goal) {
      fetch_frame();
      state_ = State::fetched;
    }
    if (state_ < goal) {
      decode_frame();
      state_ = State::decoded;
    }
  } catch (...) {
    failure_ = std::current_exception();
    frame_.reset();
    room_ = {};
    charge(0);
    state_ = State::failed;
  }
}

void Block::admit(std::uint64_t decoded_bytes, std::uint64_t need_bytes) {
  if (need_bytes > memory_.bound.limit_bytes()) {
    throw memory_.bound.refusal(fmt::format("block {} needs", number_), need_bytes);
  }

  size_bytes_ = decoded_bytes;
  memory_.note_block(decoded_bytes);
  memory_.note_need(need_bytes);
}

void Block::fetch_frame() {
  memory_.make_room(0);
  frame_ = std::exchange(stored_.fetch, nullptr)();
  const std::uint64_t stored_bytes = frame_->payload.size();
  memory_.usual_stored_bytes = stored_bytes;

  COFFRET_ASSERT(stored_.decoders != nullptr);
  needs_ = stored_.decoders->use([this](codec::PayloadDecoder& decoder) { return decoder.needs_of(*frame_); });
  admit(frame_->header.decoded_bytes, stored_bytes + needs_.room_bytes + needs_.between_bytes + needs_.coder_bytes);
  charge(stored_bytes + needs_.room_bytes);
}

void Block::decode_frame() {
  const BlockMemory::Reservation reservation{memory_, working_bytes()};
  Buffer between_steps = take_buffer(needs_.between_bytes);
  room_ = take_buffer(needs_.room_bytes);

  bytes_ = stored_.decoders->use(
      [&](codec::PayloadDecoder& decoder) { return decoder.decode(*frame_, room_, between_steps); });
  if (bytes_.data() == room_.view().data()) {
    frame_.reset();
  }

  memory_.usual_decoded_bytes = bytes_.size();
  charge(bytes_.size());
  memory_.give_back(std::move(between_steps));
}

Buffer Block::take_buffer(std::size_t size_bytes) {
  return memory_.take_buffer(size_bytes, std::max(size_bytes + size_bytes / 3, is_cached_ ? 0 : large_block_bytes));
}

void Block::charge(std::uint64_t bytes) {
  memory_.used_bytes += bytes + block_overhead_bytes;
  memory_.used_bytes -= std::exchange(charged_bytes_, bytes + block_overhead_bytes);
}

std::shared_ptr<KeptChunks> KeptChunks::of(std::shared_ptr<Block> block, std::vector<BlockPart> parts,
                                           BlockMemory& memory, Place place) {
  auto kept = std::make_shared<KeptChunks>(std::move(block), merged(std::move(parts)), memory);
  const std::uint64_t size_bytes = kept->size_bytes();

  if (place == Place::memory_if_possible && memory.kept_bytes + size_bytes <= memory.max_kept_bytes()) {
    memory.kept_bytes += size_bytes;
    memory.used_bytes += size_bytes;
    kept->is_charged_ = true;
    return kept;
  }

  const std::scoped_lock lock{memory.scratch_mutex};
  kept->scratch_offset_ = memory.scratch.try_reserve(size_bytes);
  return kept->scratch_offset_ ? kept : nullptr;
}

KeptChunks::KeptChunks(std::shared_ptr<Block> block, std::vector<BlockPart> parts, BlockMemory& memory)
    : parts_{std::move(parts)}, memory_{memory}, block_{std::move(block)} {
  for (const BlockPart& part : parts_) {
    positions_.push_back(positions_.back() + part.end - part.begin);
  }
}

KeptChunks::~KeptChunks() {
  if (is_charged_) {
    memory_.kept_bytes -= size_bytes();
    memory_.used_bytes -= size_bytes();
  } else if (scratch_offset_) {
    const std::scoped_lock lock{memory_.scratch_mutex};
    memory_.scratch.release(*scratch_offset_, size_bytes());
  }
}

void KeptChunks::fill() {
  const std::scoped_lock lock{mutex_};
  try {
    if (const std::shared_ptr<Block> block = std::exchange(block_, nullptr)) {
      copy_parts(block->bytes());
    }
  } catch (...) {
    failure_ = std::current_exception();
  }
}

void KeptChunks::copy_parts(ByteView block) {
  block_bytes_ = block.size();
  copies_.reset(is_in_memory() ? size_bytes() : 0);

  for (std::size_t row = 0; row < parts_.size() && parts_[row].begin < block_bytes_; ++row) {
    const ByteView bytes = block.first(std::min<std::size_t>(parts_[row].end, block_bytes_)).subspan(parts_[row].begin);
    if (is_in_memory()) {
      std::ranges::copy(bytes, copies_.span().data() + positions_[row]);
    } else {
      memory_.scratch.write(*scratch_offset_ + positions_[row], bytes);
    }
  }
}

std::optional<ByteView> KeptChunks::get(const format::Extent& chunk, ByteSpan room) {
  fill();
  if (failure_) {
    std::rethrow_exception(failure_);
  }
  if (chunk.chunk->offset_bytes + chunk.size_bytes > block_bytes_) {
    return std::nullopt;
  }

  const std::size_t row = row_of(chunk).value();
  const std::uint64_t position = positions_[row] + chunk.chunk->offset_bytes - parts_[row].begin;
  if (is_in_memory()) {
    return copies_.view().subspan(position, chunk.size_bytes);
  }

  COFFRET_ASSERT(room.size() == chunk.size_bytes);
  memory_.scratch.read(*scratch_offset_ + position, room);
  return room;
}

std::optional<std::size_t> KeptChunks::row_of(const format::Extent& chunk) const {
  const auto after = std::ranges::upper_bound(parts_, chunk.chunk->offset_bytes, {}, &BlockPart::begin);
  if (after == parts_.begin() || chunk.chunk->offset_bytes + chunk.size_bytes > std::prev(after)->end) {
    return std::nullopt;
  }
  return after - parts_.begin() - 1;
}

void Lease::prepare() const {
  if (block_) {
    block_->decode();
  }
  if (kept_) {
    kept_->fill();
  }
}

std::optional<ByteView> Lease::find(const format::Extent& chunk, ByteSpan room) const {
  if (!block_) {
    return kept_->get(chunk, room);
  }

  if (kept_) {
    kept_->fill();
  }
  const ByteView block = block_->bytes();
  const std::uint64_t start = chunk.chunk->offset_bytes;
  return start + chunk.size_bytes <= block.size() ? std::optional{block.subspan(start, chunk.size_bytes)}
                                                  : std::nullopt;
}

ByteView Lease::bytes(const format::Extent& chunk, ByteSpan room) const {
  const format::ChunkRef& place = *chunk.chunk;
  const std::optional<ByteView> found = find(chunk, room);
  if (!found) {
    format::fail_damaged(fmt::format("the catalog points past the end of block {}", place.block));
  }
  if (place.digest && format::digest(*found) != *place.digest) {
    format::fail_damaged(fmt::format("block {} does not hold the content that the catalog expects", place.block));
  }
  return *found;
}

bool Lease::holds(const format::Extent& chunk, ByteView bytes, Buffer& room) const {
  const std::optional<ByteView> found = find(chunk, room.reset(room_bytes(chunk)));
  return found && std::ranges::equal(*found, bytes);
}

}  // namespace coffret::blocks
