// Elements: the units of 1, 2, 4 or 8 bytes that runs are made of. The kernels include this, hence always_inline.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace coffret::rle {

static_assert(std::endian::native == std::endian::little, "elements and tokens are loaded as native numbers");

/// An element's bytes as a little-endian number.
using Element = std::uint64_t;

inline constexpr std::size_t max_width_bytes = sizeof(Element);

template <class Number>
[[gnu::always_inline]] inline Number load(const std::uint8_t* bytes) {
  Number number;
  std::memcpy(&number, bytes, sizeof number);
  return number;
}

[[gnu::always_inline]] inline Element load_element(const std::uint8_t* bytes, std::size_t width_bytes) {
  switch (width_bytes) {
    case 1:
      return *bytes;
    case 2:
      return load<std::uint16_t>(bytes);
    case 4:
      return load<std::uint32_t>(bytes);
    default:
      return load<std::uint64_t>(bytes);
  }
}

/// The lowest `count` bits, from 1 to 64.
[[gnu::always_inline]] inline std::uint64_t low_bits(std::size_t count) {
  return ~std::uint64_t{0} >> (64 - count);
}

/// Bit 0 and every `step`th bit after it. Multiplying a number of `step` bits by this repeats it through a word.
[[gnu::always_inline]] inline std::uint64_t every_nth_bit(std::size_t step) {
  return ~std::uint64_t{0} / low_bits(step);
}

}  // namespace coffret::rle
