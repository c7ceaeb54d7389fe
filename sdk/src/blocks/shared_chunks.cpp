#include "blocks/shared_chunks.hpp"

#include "blocks/block_handle.hpp"
#include "format/limits.hpp"

#include <algorithm>

namespace coffret::blocks {
namespace {

constexpr std::uint64_t max_kept_memory_bytes = 32 * format::mebibyte;

// Past these the look ahead notes no more: two million chunks, or a quarter of a million blocks.
constexpr std::uint64_t max_wanted_bytes = 32 * format::mebibyte;
constexpr std::uint64_t wanted_block_bytes = 128;
constexpr std::uint64_t wanted_part_bytes = 2 * sizeof(BlockPart);
constexpr std::size_t max_seen_runs = 262144;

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

KeptChunks::KeptChunks(const std::vector<BlockPart>& parts) : parts_{parts} {
  for (const BlockPart& part : parts) {
    positions_.push_back(positions_.back() + part.end - part.begin);
  }
}

void KeptChunks::move_to(const io::ScratchFile& scratch, std::uint64_t offset) {
  scratch_ = &scratch;
  scratch_offset_ = offset;
}

void KeptChunks::fill(ByteView decoded_block) {
  try {
    block_bytes_ = decoded_block.size();
    memory_.reset(scratch_offset_ ? 0 : size_bytes());

    for (std::size_t row = 0; row < parts_.size() && parts_[row].begin < block_bytes_; ++row) {
      const ByteView bytes =
          decoded_block.first(std::min<std::size_t>(parts_[row].end, block_bytes_)).subspan(parts_[row].begin);
      if (scratch_offset_) {
        scratch_->write(*scratch_offset_ + positions_[row], bytes);
      } else {
        std::copy(bytes.begin(), bytes.end(), memory_.span().data() + positions_[row]);
      }
    }
    filled_.set_value();
  } catch (...) {
    fail(std::current_exception());
  }
}

ByteView KeptChunks::get(const format::Extent& extent, ByteSpan room) const {
  std::shared_future{is_filled_}.get();
  check_chunk_place(extent, block_bytes_);

  const std::size_t row = row_of(extent).value();
  const std::uint64_t position = positions_[row] + extent.chunk->offset_bytes - parts_[row].begin;
  if (!scratch_offset_) {
    return verified_chunk(extent, memory_.view().subspan(position, extent.size_bytes));
  }

  scratch_->read(*scratch_offset_ + position, room);
  return verified_chunk(extent, room);
}

std::optional<std::size_t> KeptChunks::row_of(const format::Extent& extent) const {
  const auto after = std::ranges::upper_bound(parts_, extent.chunk->offset_bytes, {}, &BlockPart::begin);
  if (after == parts_.begin() || extent.chunk->offset_bytes + extent.size_bytes > std::prev(after)->end) {
    return std::nullopt;
  }
  return after - parts_.begin() - 1;
}

void SharedChunks::foresee(const format::Piece& piece) {
  piece.for_each_chunk([&](const format::Extent& extent) {
    const format::ChunkRef& chunk = *extent.chunk;
    if (chunk.block == block_at_hand_ || !note_block(chunk.block)) {
      block_at_hand_ = chunk.block;
      return;
    }
    if (wanted_bytes_ > max_wanted_bytes) {
      return;
    }

    Wanted& wanted = wanted_[chunk.block];
    wanted.last_locator = piece.entry.locator;

    const BlockPart part{chunk.offset_bytes, static_cast<std::uint32_t>(chunk.offset_bytes + extent.size_bytes)};
    if (!wanted.parts.empty() && part.begin >= wanted.parts.back().begin && part.begin <= wanted.parts.back().end) {
      wanted.parts.back().end = std::max(wanted.parts.back().end, part.end);
    } else {
      wanted_bytes_ += wanted_part_bytes + (wanted.parts.empty() ? wanted_block_bytes : 0);
      wanted.parts.push_back(part);
    }
  });
}

bool SharedChunks::note_block(format::BlockNumber block) {
  const auto after = seen_blocks_.upper_bound(block);
  format::BlockNumber* const last = after == seen_blocks_.begin() ? nullptr : &std::prev(after)->second;
  if (last != nullptr && block <= *last) {
    return true;
  }

  if (last != nullptr && block == *last + 1) {
    *last = block;
  } else if (seen_blocks_.size() < max_seen_runs) {
    seen_blocks_.emplace(block, block);
  }
  return false;
}

void SharedChunks::forget_blocks() {
  seen_blocks_.clear();
  block_at_hand_.reset();
  wanted_.clear();
  wanted_bytes_ = 0;
}

std::shared_ptr<KeptChunks> SharedChunks::start_keeping(format::BlockNumber block) {
  const auto wanted = wanted_.find(block);
  if (wanted == wanted_.end() || kept_.contains(block)) {
    return nullptr;
  }

  auto kept = std::make_shared<KeptChunks>(merged(wanted->second.parts));
  if (memory_bytes_ + kept->size_bytes() <= max_kept_memory_bytes) {
    memory_bytes_ += kept->size_bytes();
  } else if (const std::optional<std::uint64_t> offset = scratch_.try_reserve(kept->size_bytes())) {
    kept->move_to(scratch_, *offset);
  } else {
    return nullptr;
  }

  kept_until_.emplace(wanted->second.last_locator, block);
  wanted_.erase(wanted);
  return kept_[block] = kept;
}

std::shared_ptr<const KeptChunks> SharedChunks::find(const format::Extent& extent) const {
  const auto kept = kept_.find(extent.chunk->block);
  return kept != kept_.end() && kept->second->has(extent) ? kept->second : nullptr;
}

void SharedChunks::release_before(std::uint64_t locator) {
  for (; !kept_until_.empty() && kept_until_.begin()->first < locator; kept_until_.erase(kept_until_.begin())) {
    retired_.push_back(std::move(kept_.extract(kept_until_.begin()->second).mapped()));
  }

  for (; !retired_.empty() && retired_.front().use_count() == 1; retired_.pop_front()) {
    const KeptChunks& done = *retired_.front();
    if (done.scratch_offset()) {
      scratch_.release(*done.scratch_offset(), done.size_bytes());
    } else {
      memory_bytes_ -= done.size_bytes();
    }
  }
}

}  // namespace coffret::blocks
