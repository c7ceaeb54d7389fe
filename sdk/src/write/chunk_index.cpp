#include "write/chunk_index.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace coffret::write {
namespace {

/// Bounds every search, even in a full table. At half load, fewer than one key in a million lies further from its
/// place.
constexpr std::size_t max_probes = 64;

std::uint64_t key_of(const format::Digest& digest) {
  return std::max<std::uint64_t>(digest.low, 1);
}

}  // namespace

ChunkIndex::ChunkIndex(std::uint64_t max_bytes)
    : max_slots_{std::max<std::size_t>(std::bit_floor(max_bytes / sizeof(Slot)), max_probes)}, slots_(max_probes) {}

std::optional<format::ChunkRef> ChunkIndex::find(const format::Digest& digest) const {
  const Slot& slot = slots_[slot_for(key_of(digest))];
  if (slot.key != key_of(digest)) {
    return std::nullopt;
  }
  return format::ChunkRef{slot.block, slot.offset_bytes, digest};
}

void ChunkIndex::insert(const format::ChunkRef& chunk) {
  if (!chunk.digest) {
    return;
  }

  if (used_slots_ >= slots_.size() / 2 && slots_.size() < max_slots_) {
    used_slots_ = 0;
    for (const Slot& old : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
      if (old.key != 0) {
        put(old);
      }
    }
  }
  put({key_of(*chunk.digest), chunk.block, chunk.offset_bytes});
}

void ChunkIndex::put(const Slot& slot) {
  const Slot replaced = std::exchange(slots_[slot_for(slot.key)], slot);
  used_slots_ += replaced.key == 0 ? 1 : 0;
}

std::size_t ChunkIndex::slot_for(std::uint64_t key) const {
  const std::size_t mask = slots_.size() - 1;
  std::size_t oldest = key & mask;

  for (std::size_t probe = 0; probe < max_probes; ++probe) {
    const std::size_t position = (key + probe) & mask;
    if (slots_[position].key == key || slots_[position].key == 0) {
      return position;
    }
    oldest = slots_[position].block < slots_[oldest].block ? position : oldest;
  }
  return oldest;
}

}  // namespace coffret::write
