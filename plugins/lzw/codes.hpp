// Codes, the phrases that they stand for, and the rule for their width (lzw.md, "Codes").
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>

namespace coffret::lzw {

using Code = std::uint16_t;

/// The codes below this stand for one byte each.
inline constexpr std::uint32_t byte_codes = 256;

inline constexpr unsigned min_code_bits = 9;
inline constexpr unsigned max_code_bits = 16;

/// A phrase of two or more bytes: a shorter phrase and one byte more.
struct Phrase {
  Code prefix;
  std::uint8_t last_byte;
};

/// The codes that a table gives to new phrases.
struct CodeRange {
  std::uint32_t first_new;
  unsigned max_bits;
  unsigned min_bits = min_code_bits;
  std::uint32_t early_codes = 0;   ///< each wider code comes this many codes before it is needed
  std::uint32_t unused_codes = 0;  ///< at the top of the widest

  /// The table is full when all codes below this are in use.
  std::uint32_t limit() const { return (std::uint32_t{1} << max_bits) - unused_codes; }

  /// The width of the code at `position`, counted from 0 in a fresh table.
  unsigned bits_at(std::size_t position) const {
    return std::clamp(static_cast<unsigned>(std::bit_width(highest_at(position))), min_bits, max_bits);
  }

  /// How many codes, from the one at `position` on, have the same width.
  std::size_t same_width_count(std::size_t position) const {
    const unsigned bits = bits_at(position);
    if (bits == max_bits) {
      return std::numeric_limits<std::size_t>::max();
    }

    return (std::size_t{1} << bits) - highest_at(position);
  }

  /// The highest code that the width at `position` makes room for. Each earlier code has defined one phrase.
  std::size_t highest_at(std::size_t position) const { return first_new + position - 1 + early_codes; }
};

}  // namespace coffret::lzw
