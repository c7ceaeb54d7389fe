#include "x86/kernel_algorithms.hpp"

#include <immintrin.h>

namespace coffret::x86 {
namespace {

struct Avx2 {
  using Bytes [[gnu::vector_size(32)]] = std::uint8_t;

  template <const auto& Patterns>
  static std::uint64_t match(Bytes first, Bytes second) {
    static constexpr NibbleTables tables = nibble_tables(Patterns);
    const Bytes patterns = look_up(tables.bits[0], first & 15) & look_up(tables.bits[1], first >> 4) &
                           look_up(tables.bits[2], second & 15) & look_up(tables.bits[3], second >> 4);
    return ~static_cast<std::uint32_t>(_mm256_movemask_epi8(reinterpret_cast<__m256i>(patterns == 0)));
  }

  static Bytes look_up(const std::uint8_t (&table)[16], Bytes nibbles) {
    const __m128i entries = _mm_loadu_si128(reinterpret_cast<const __m128i*>(table));
    return reinterpret_cast<Bytes>(
        _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(entries), reinterpret_cast<__m256i>(nibbles)));
  }

  static void store_offsets(std::uint64_t marks, std::size_t line_offset, std::uint16_t* offsets) {
    store_offsets_singly(marks, line_offset, offsets);
  }
};

}  // namespace

const Kernels avx2_kernels{KernelAlgorithms<Avx2>::take_census, KernelAlgorithms<Avx2>::split,
                           KernelAlgorithms<Avx2>::join};

}  // namespace coffret::x86
