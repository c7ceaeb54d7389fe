// Vectors of 16 bytes, which the compiler maps to SSE2, NEON or plain words.
#include "x86/kernel_algorithms.hpp"

namespace coffret::x86 {
namespace {

struct Portable {
  using Bytes [[gnu::vector_size(16)]] = std::uint8_t;
  using Words [[gnu::vector_size(16)]] = std::uint64_t;

  template <const auto& Patterns>
  static std::uint64_t match(Bytes first, Bytes second) {
    Words matches{};
#pragma GCC unroll 8
    for (const OpcodePattern& pattern : Patterns) {
      matches |= reinterpret_cast<Words>(((first & pattern.first.mask) == pattern.first.value) &
                                         ((second & pattern.second.mask) == pattern.second.value));
    }

    // Each byte keeps a different bit, so the multiplication adds all eight into the top byte without a carry.
    const Words kept = matches & 0x8040201008040201;
    const auto gather = [](std::uint64_t word) { return word * 0x0101010101010101 >> 56; };
    return gather(kept[0]) | gather(kept[1]) << 8;
  }

  static void store_offsets(std::uint64_t marks, std::size_t line_offset, std::uint16_t* offsets) {
    store_offsets_singly(marks, line_offset, offsets);
  }
};

}  // namespace

const Kernels portable_kernels{KernelAlgorithms<Portable>::take_census, KernelAlgorithms<Portable>::split,
                               KernelAlgorithms<Portable>::join};

}  // namespace coffret::x86
