// Unaligned little-endian words, and cache hints. Internal linkage gives each CPU level its own copy.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

namespace coffret::huffman {

static_assert(std::endian::native == std::endian::little);

template <class Word = std::uint64_t>
static Word load_word(const std::uint8_t* source) {
  Word word;
  std::memcpy(&word, source, sizeof word);
  return word;
}

template <class Word>
static void store_word(std::uint8_t* target, Word word) {
  std::memcpy(target, &word, sizeof word);
}

/// The kernels meet the caller's buffers in bursts too short for the hardware to read ahead by itself.
/// The address need not be valid.
[[maybe_unused]] static void prefetch(const std::uint8_t* position, std::uintptr_t ahead_bytes) {
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(position) + ahead_bytes));
}

/// A mask of the lowest `count` bits, 0 to 63.
static constexpr std::uint64_t low_bits(std::uint64_t count) {
  return (std::uint64_t{1} << count) - 1;
}

}  // namespace coffret::huffman
