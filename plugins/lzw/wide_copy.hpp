// Copies a phrase in pieces of a fixed width, which is faster than copying just its bytes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

namespace coffret::lzw {

/// A phrase up to this long is decoded by one copy of exactly this many bytes.
inline constexpr std::size_t wide_copy_bytes = 32;

inline void copy_wide(const std::uint8_t* source, std::uint8_t* target) {
  // In halves that fit a register of any 64-bit CPU, or the compiler would call the library.
  constexpr std::size_t half_bytes = wide_copy_bytes / 2;
  std::memmove(target, source, half_bytes);
  std::memmove(target + half_bytes, source + half_bytes, half_bytes);
}

/// Reads and writes fewer than `wide_copy_bytes` beyond the phrase. The ranges may overlap; bytes that lay before the
/// target arrive intact, and so does its first byte if that equals the first of the source.
inline void copy_phrase(const std::uint8_t* source, std::size_t length, std::uint8_t* target) {
  copy_wide(source, target);
  for (std::size_t copied = wide_copy_bytes; copied < length; copied += wide_copy_bytes)
    [[unlikely]] {
      copy_wide(source + copied, target + copied);
    }
}

}  // namespace coffret::lzw
