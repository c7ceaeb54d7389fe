// XXH3, unseeded, with the fastest code that the CPU has.
#pragma once

#include <coffret/bytes.hpp>

#include <cstdint>

namespace coffret::format {

struct Digest {
  std::uint64_t low = 0;
  std::uint64_t high = 0;

  bool operator==(const Digest&) const = default;
};

std::uint64_t checksum(ByteView bytes);
Digest digest(ByteView bytes);

}  // namespace coffret::format
