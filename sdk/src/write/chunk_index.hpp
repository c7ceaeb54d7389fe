// A hash table from a chunk's digest to where it is stored, by which the writer finds repeats. It only gives
// candidates: the bytes are compared before a chunk is shared.
#pragma once

#include "format/piece.hpp"

#include <cstdint>
#include <optional>
#include <vector>

namespace coffret::write {

/// Takes 16 bytes a slot, and grows up to its bound. From then on a new chunk may push out an old one.
class ChunkIndex {
 public:
  explicit ChunkIndex(std::uint64_t max_bytes);

  /// The result has that digest.
  std::optional<format::ChunkRef> find(const format::Digest& digest) const;

  /// Replaces any other chunk with its digest. One without a digest is ignored.
  void insert(const format::ChunkRef& chunk);

  /// The same, but it replaces nothing, and pushes nothing out.
  void insert_if_new(const format::ChunkRef& chunk) {
    if (chunk.digest && !is_full() && !find(*chunk.digest)) {
      insert(chunk);
    }
  }

  bool is_full() const { return used_slots_ >= max_slots_ / 4 * 3; }

 private:
  struct Slot {
    std::uint64_t key = 0;  // 0 if it is free
    format::BlockNumber block = 0;
    std::uint32_t offset_bytes = 0;
  };

  /// The slot that has the key; or else a free one, or else the oldest, near the place that the key belongs in.
  std::size_t slot_for(std::uint64_t key) const;
  void put(const Slot& slot);

  std::size_t max_slots_;
  std::size_t used_slots_ = 0;
  std::vector<Slot> slots_;
};

}  // namespace coffret::write
