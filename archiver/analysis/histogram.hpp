// A count of how often each byte value occurs, with the entropy and the order that follow from it.
#pragma once

#include <coffret/bytes.hpp>

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace coffret::cli {

struct Histogram {
  std::array<std::uint64_t, 256> counts{};
  std::uint64_t total = 0;

  void add(ByteView bytes);

  /// From 0 to 1. Some byte must have been counted.
  double share_of(std::uint8_t byte) const { return static_cast<double>(counts[byte]) / static_cast<double>(total); }

  /// The values that occur, commonest first; ties go to the lower value.
  std::vector<std::uint8_t> by_frequency() const;

  /// Shannon's, in bits a byte.
  double entropy() const;
};

inline bool is_visible_ascii(std::uint8_t byte) {
  return byte > ' ' && byte <= '~';
}

/// A visible character stands for itself. Any other byte takes two characters: "SP", "\n", "\r", "\t" or hex digits.
std::string byte_label(std::uint8_t byte);

}  // namespace coffret::cli
