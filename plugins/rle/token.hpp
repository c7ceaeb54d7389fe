// The two bytes that start a sequence (rle.md, "Sequences"). The kernels include this, hence always_inline.
#pragma once

#include "rle/element.hpp"

namespace coffret::rle {

inline constexpr std::size_t token_bytes = 2;

/// A count with this value goes on in an extension.
inline constexpr std::size_t extended_count = 127;

/// Seven bits each: enough for a block of 1 GiB.
inline constexpr std::size_t max_extension_bytes = 5;

/// The run repeats the sequence's last literal. Sources from 1 are the values of the palette.
inline constexpr std::size_t last_literal_source = 0;

struct Token {
  std::size_t literal_count;
  std::size_t run_count;
  std::size_t source;

  [[gnu::always_inline]] void write(std::uint8_t* bytes) const {
    const auto bits = static_cast<std::uint16_t>(literal_count | run_count << 7 | source << 14);
    std::memcpy(bytes, &bits, token_bytes);
  }

  [[gnu::always_inline]] static Token read(const std::uint8_t* bytes) {
    const std::size_t bits = load<std::uint16_t>(bytes);
    return {bits & 127, bits >> 7 & 127, bits >> 14};
  }

  /// One test covers "the last of no literals", since a branch on the source alone would be unpredictable.
  [[gnu::always_inline]] bool source_exists(std::size_t palette_size) const {
    return source <= palette_size && (source | literal_count) != 0;
  }
};

}  // namespace coffret::rle
