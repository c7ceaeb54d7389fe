// Reading a word for a hash, so that the hash is the same on every CPU.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

namespace coffret {

inline std::uint64_t load_little_endian(const std::uint8_t* bytes) {
  std::uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return std::endian::native == std::endian::little ? word : __builtin_bswap64(word);
}

}  // namespace coffret
