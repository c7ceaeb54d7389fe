// Vectors of 16 bytes, which the compiler maps to SSE2, NEON or plain words.
#include "rle/kernel_algorithms.hpp"

namespace coffret::rle {
namespace {

struct Portable {
  using Bytes [[gnu::vector_size(16)]] = std::uint8_t;
  using Words [[gnu::vector_size(16)]] = std::uint64_t;

  static std::uint64_t zero_mask(Bytes bytes) {
    // Each byte keeps a different bit, so the multiplication adds all eight into the top byte without a carry.
    const Words kept = reinterpret_cast<Words>(bytes == 0) & 0x8040201008040201;
    const auto gather = [](std::uint64_t word) { return word * 0x0101010101010101 >> 56; };
    return gather(kept[0]) | gather(kept[1]) << 8;
  }
};

}  // namespace

const Kernels portable_kernels{KernelAlgorithms<Portable>::find_edges,
                               KernelAlgorithms<Portable>::decode_short_sequences};

}  // namespace coffret::rle
