#include "x86/kernel_algorithms.hpp"

#include <immintrin.h>

namespace coffret::x86 {
namespace {

struct Avx512 {
  using Bytes [[gnu::vector_size(64)]] = std::uint8_t;
  using Offsets [[gnu::vector_size(64)]] = std::uint16_t;

  template <const auto& Patterns>
  static std::uint64_t match(Bytes first, Bytes second) {
    static constexpr NibbleTables tables = nibble_tables(Patterns);
    const Bytes patterns = look_up(tables.bits[0], first & 15) & look_up(tables.bits[1], first >> 4) &
                           look_up(tables.bits[2], second & 15) & look_up(tables.bits[3], second >> 4);
    return _mm512_test_epi8_mask(reinterpret_cast<__m512i>(patterns), reinterpret_cast<__m512i>(patterns));
  }

  static Bytes look_up(const std::uint8_t (&table)[16], Bytes nibbles) {
    const __m128i entries = _mm_loadu_si128(reinterpret_cast<const __m128i*>(table));
    return reinterpret_cast<Bytes>(
        _mm512_shuffle_epi8(_mm512_maskz_broadcast_i32x4(0xFFFF, entries), reinterpret_cast<__m512i>(nibbles)));
  }

  static void store_offsets(std::uint64_t marks, std::size_t line_offset, std::uint16_t* offsets) {
    constexpr Offsets lanes{0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13, 14, 15,
                            16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31};

    for (std::size_t half = 0; half < line_bytes; half += 32) {
      const auto half_marks = static_cast<std::uint32_t>(marks >> half);
      const Offsets all = lanes + static_cast<std::uint16_t>(line_offset + half);
      _mm512_storeu_si512(offsets, _mm512_maskz_compress_epi16(half_marks, reinterpret_cast<__m512i>(all)));
      offsets += __builtin_popcount(half_marks);
    }
  }
};

}  // namespace

const Kernels avx512_kernels{KernelAlgorithms<Avx512>::take_census, KernelAlgorithms<Avx512>::split,
                             KernelAlgorithms<Avx512>::join};

}  // namespace coffret::x86
