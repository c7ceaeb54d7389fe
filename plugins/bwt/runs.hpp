// A column as runs of equal bytes, and the list by which a run's byte gets its rank.
#pragma once

#include <bit>
#include <coffret/plugin.hpp>
#include <cstring>
#include <numeric>

namespace coffret::bwt {

struct Run {
  std::uint8_t byte;
  std::uint32_t length;
};

/// Of a column that is not empty.
inline Run first_run(plugin::Input column) {
  const std::uint8_t byte = column.front();
  std::uint32_t length = 1;

  for (; std::endian::native == std::endian::little && length + 8 <= column.size(); length += 8) {
    std::uint64_t word = 0;
    std::memcpy(&word, &column[length], sizeof word);
    if (const std::uint64_t difference = word ^ byte * std::uint64_t{0x0101010101010101}; difference != 0) {
      return {byte, length + std::countr_zero(difference) / 8};
    }
  }

  while (length < column.size() && column[length] == byte) {
    ++length;
  }
  return {byte, length};
}

/// Every byte value, the most recently used first.
class MoveToFront {
 public:
  MoveToFront() { std::iota(bytes_.begin(), bytes_.end(), 0); }

  std::uint8_t at(std::uint32_t rank) const { return bytes_[rank]; }

  std::uint32_t rank_of(std::uint8_t byte) const {
    const void* const found = std::memchr(bytes_.data(), byte, bytes_.size());
    return static_cast<std::uint32_t>(static_cast<const std::uint8_t*>(found) - bytes_.data());
  }

  void promote(std::uint32_t rank) {
    const std::uint8_t byte = bytes_[rank];
    std::memmove(&bytes_[1], bytes_.data(), rank);
    bytes_[0] = byte;
  }

 private:
  std::array<std::uint8_t, 256> bytes_;
};

}  // namespace coffret::bwt
