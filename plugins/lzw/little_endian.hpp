// Numbers in unaligned memory, least significant byte first.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

namespace coffret::lzw {

static_assert(std::endian::native == std::endian::little, "a big-endian port must swap bytes here");

template <class Number>
Number load(const std::uint8_t* bytes) {
  Number number = 0;
  std::memcpy(&number, bytes, sizeof number);
  return number;
}

template <class Number>
void store(std::uint8_t* bytes, Number number) {
  std::memcpy(bytes, &number, sizeof number);
}

}  // namespace coffret::lzw
