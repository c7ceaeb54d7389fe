// Remembers paths by a 64-bit hash, in about 16 bytes each. An archive can be built to make it claim a path that it
// was never given, so nothing that guards the destination may rest on its word alone.
#pragma once

#include "format/checksum.hpp"

#include <cstdint>
#include <random>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace coffret::catalog {

/// One thread at a time.
class PathSet {
 public:
  bool empty() const { return count_ == 0 && waiting_keys_.empty(); }

  bool contains(std::string_view path) const {
    if (path > greatest_path_) {
      return false;
    }
    place_waiting_keys();
    return slots_[slot_of(key_of(path))] != 0;
  }

  void insert(std::string_view path) {
    if (path > greatest_path_) {
      greatest_path_ = path;
    }

    waiting_keys_.push_back(key_of(path));
    if (waiting_keys_.size() == max_waiting_keys) {
      place_waiting_keys();
    }
  }

 private:
  /// Paths mostly come in order, and then need no look into the table. Each look is a cache miss, and those of many
  /// keys overlap if they are placed together.
  static constexpr std::size_t max_waiting_keys = 1024;

  void place_waiting_keys() const {
    for (const std::uint64_t key : waiting_keys_) {
      count_ += std::exchange(slots_[slot_of(key)], key) == 0 ? 1 : 0;
      if (count_ > slots_.size() / 4 * 3) {
        grow();
      }
    }
    waiting_keys_.clear();
  }

  void grow() const {
    for (const std::uint64_t old : std::exchange(slots_, std::vector<std::uint64_t>(2 * slots_.size()))) {
      if (old != 0) {
        slots_[slot_of(old)] = old;
      }
    }
  }

  static std::uint64_t key_of(std::string_view path) { return format::checksum(view_as_bytes(path)) | 1; }

  /// Where the key is, or else where it would go.
  std::size_t slot_of(std::uint64_t key) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t slot = (key * scatter_ >> 32) & mask;
    while (slots_[slot] != 0 && slots_[slot] != key) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  /// Random, so that no archive can be built to crowd one part of the table.
  std::uint64_t scatter_ = (std::uint64_t{std::random_device{}()} * 0x9E3779B97F4A7C15) | 1;
  std::string greatest_path_;

  mutable std::vector<std::uint64_t> waiting_keys_;
  mutable std::vector<std::uint64_t> slots_ = std::vector<std::uint64_t>(64);
  mutable std::size_t count_ = 0;
};

}  // namespace coffret::catalog
