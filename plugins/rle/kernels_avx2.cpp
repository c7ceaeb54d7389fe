#include "rle/kernel_algorithms.hpp"

#include <immintrin.h>

namespace coffret::rle {
namespace {

struct Avx2 {
  using Bytes [[gnu::vector_size(32)]] = std::uint8_t;
  using Words [[gnu::vector_size(32)]] = std::uint64_t;

  static std::uint64_t zero_mask(Bytes bytes) {
    return static_cast<std::uint32_t>(_mm256_movemask_epi8(reinterpret_cast<__m256i>(bytes == 0)));
  }
};

}  // namespace

const Kernels avx2_kernels{KernelAlgorithms<Avx2>::find_edges, KernelAlgorithms<Avx2>::decode_short_sequences};

}  // namespace coffret::rle
