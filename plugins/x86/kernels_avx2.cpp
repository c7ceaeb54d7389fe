#include "x86/kernel_algorithms.hpp"

#include <immintrin.h>

namespace coffret::x86 {
namespace {

struct Avx2 {
  using Bytes [[gnu::vector_size(32)]] = std::uint8_t;
  using Flags = decltype(Bytes{} == 0);

  static std::uint64_t bits(Flags flags) {
    return static_cast<std::uint32_t>(_mm256_movemask_epi8(reinterpret_cast<__m256i>(flags)));
  }

  static std::size_t lowest_bit(std::uint64_t word) { return _tzcnt_u64(word); }
};

}  // namespace

const Kernels avx2_kernels{KernelAlgorithms<Avx2>::take_census, KernelAlgorithms<Avx2>::split,
                           KernelAlgorithms<Avx2>::join};

}  // namespace coffret::x86
