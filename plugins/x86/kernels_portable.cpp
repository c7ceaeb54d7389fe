// Vectors of 16 bytes, which the compiler maps to SSE2, NEON or plain words.
#include "x86/kernel_algorithms.hpp"

namespace coffret::x86 {
namespace {

struct Portable {
  using Bytes [[gnu::vector_size(16)]] = std::uint8_t;
  using Words [[gnu::vector_size(16)]] = std::uint64_t;
  using Flags = decltype(Bytes{} == 0);

  static std::uint64_t bits(Flags flags) {
    // Each byte keeps a different bit, so the multiplication adds all eight into the top byte without a carry.
    const Words kept = reinterpret_cast<Words>(flags) & 0x8040201008040201;
    const auto gather = [](std::uint64_t word) { return word * 0x0101010101010101 >> 56; };
    return gather(kept[0]) | gather(kept[1]) << 8;
  }

  static std::size_t lowest_bit(std::uint64_t word) { return static_cast<std::size_t>(std::countr_zero(word)); }
};

}  // namespace

const Kernels portable_kernels{KernelAlgorithms<Portable>::take_census, KernelAlgorithms<Portable>::split,
                               KernelAlgorithms<Portable>::join};

}  // namespace coffret::x86
