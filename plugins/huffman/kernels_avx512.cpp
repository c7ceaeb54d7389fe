// The kernels for AVX-512 VBMI2, where a split is two compressions of 64 bytes and a merge is two expansions.
#include "huffman/kernels.hpp"
#include "huffman/words.hpp"

// GCC 12 warns about the deliberately undefined vectors inside its own intrinsics.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

#include <immintrin.h>

namespace coffret::huffman {
namespace {

__m512i load(const std::uint8_t* source) {
  return _mm512_loadu_si512(source);
}

void store(std::uint8_t* target, __m512i bytes) {
  _mm512_storeu_si512(target, bytes);
}

__m512i repeat_word(std::uint64_t word) {
  return _mm512_set1_epi64(static_cast<long long>(word));
}

constexpr std::uint64_t every_byte = 0x0101010101010101;
constexpr std::uint64_t byte_numbers = 0x0706050403020100;

__m512i count_ones_by_word(__m512i bits) {
  const __m512i counts = _mm512_broadcast_i32x4(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
  const __m512i nibble = _mm512_set1_epi8(0x0f);
  const __m512i low = _mm512_shuffle_epi8(counts, bits & nibble);
  const __m512i high = _mm512_shuffle_epi8(counts, _mm512_srli_epi16(bits, 4) & nibble);

  return _mm512_sad_epu8(_mm512_add_epi8(low, high), _mm512_setzero_si512());
}

std::size_t copy_bits(const std::uint8_t* source, unsigned skip_bits, std::size_t count, std::uint8_t* target) {
  const __m512i skip = repeat_word(skip_bits);
  const auto next_bits = [&] { return _mm512_shrdv_epi64(load(source), load(source + 8), skip); };
  __m512i ones = _mm512_setzero_si512();

  for (; count > 512; count -= 512, source += 64, target += 64) {
    prefetch(source, 4096);
    const __m512i bits = next_bits();
    store(target, bits);
    ones += count_ones_by_word(bits);
  }

  const __m512i word_ends = _mm512_setr_epi64(64, 128, 192, 256, 320, 384, 448, 512);
  const __m512i surplus_bits = _mm512_subs_epu16(word_ends, repeat_word(count));
  const __m512i bits = next_bits() & _mm512_srlv_epi64(_mm512_set1_epi8(-1), surplus_bits);
  store(target, bits);

  return _mm512_reduce_add_epi64(ones + count_ones_by_word(bits));
}

void translate(const std::uint8_t* source, std::size_t count, const std::uint8_t* table, std::uint8_t* target) {
  const __m512i quarters[] = {load(table), load(table + 64), load(table + 128), load(table + 192)};

  for (std::size_t done = 0; done < count; done += 64) {
    const __m512i bytes = load(source + done);
    const __m512i low = _mm512_permutex2var_epi8(quarters[0], bytes, quarters[1]);
    const __m512i high = _mm512_permutex2var_epi8(quarters[2], bytes, quarters[3]);

    store(target + done, _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), low, high));
  }
}

std::size_t split(std::uint8_t* ranks, std::size_t count, std::uint8_t pivot, std::uint8_t* ones,
                  std::uint8_t* bitmap) {
  const __m512i pivots = _mm512_set1_epi8(static_cast<char>(pivot));
  std::size_t one_count = 0;

  for (std::size_t done = 0; done < count; done += 64, bitmap += 8) {
    const __m512i bytes = load(ranks + done);
    const __mmask64 bits = _mm512_cmpge_epu8_mask(bytes, pivots);

    // Compressing straight to memory is many times slower on some CPUs.
    store(ranks + done - one_count, _mm512_mask_compress_epi8(bytes, _knot_mask64(bits), bytes));
    store(ones + one_count, _mm512_mask_compress_epi8(bytes, bits, bytes));
    store_word(bitmap, bits);
    one_count += _mm_popcnt_u64(bits);
  }

  return one_count;
}

void merge(const std::uint8_t* bitmap, std::size_t count, const std::uint8_t* zeros, const std::uint8_t* ones,
           std::uint8_t* target) {
  std::size_t one_count = 0;

  for (std::size_t done = 0; done < count; done += 64, bitmap += 8) {
    const std::uint64_t bits = load_word(bitmap);
    const __m512i next_zeros = load(zeros + done - one_count);
    const __m512i spread_zeros = _mm512_mask_expand_epi8(next_zeros, ~bits, next_zeros);

    prefetch(target + done, 1024);
    store(target + done, _mm512_mask_expand_epi8(spread_zeros, bits, load(ones + one_count)));
    one_count += _mm_popcnt_u64(bits);
  }
}

/// For each byte of eight words, its place when only the first `width_bits` bytes of each word are kept.
__m512i packed_places(unsigned width_bits) {
  const __m512i word_numbers = _mm512_setr_epi64(0, every_byte, 2 * every_byte, 3 * every_byte, 4 * every_byte,
                                                 5 * every_byte, 6 * every_byte, 7 * every_byte);
  return _mm512_mullo_epi16(word_numbers, _mm512_set1_epi16(static_cast<short>(width_bits))) +
         repeat_word(byte_numbers);
}

void pack(const std::uint8_t* ranks, std::size_t count, std::uint8_t first_rank, unsigned width_bits,
          std::uint8_t* codes) {
  const __m512i first_ranks = _mm512_set1_epi8(static_cast<char>(first_rank));
  const __m512i pair_factors = _mm512_set1_epi16(static_cast<short>(1 + (0x100 << width_bits)));
  const __m512i quad_factors = _mm512_set1_epi32(1 + (0x10000 << (2 * width_bits)));
  const __m512i quad_bits = repeat_word(4 * width_bits);
  const __mmask64 used_bytes = every_byte * low_bits(width_bits);

  for (std::size_t done = 0; done < count; done += 64, codes += 8 * width_bits) {
    const __m512i singles = _mm512_sub_epi8(load(ranks + done), first_ranks);
    const __m512i quads = _mm512_madd_epi16(_mm512_maddubs_epi16(singles, pair_factors), quad_factors);
    const __m512i words =
        (quads & repeat_word(low_bits(32))) | _mm512_sllv_epi64(_mm512_srli_epi64(quads, 32), quad_bits);

    store(codes, _mm512_mask_compress_epi8(words, used_bytes, words));
  }
}

void unpack(const std::uint8_t* codes, std::size_t count, unsigned width_bits, const std::uint8_t* symbols,
            std::uint8_t* target) {
  const __m512i places = packed_places(width_bits);
  const __m512i code_starts = repeat_word(byte_numbers * width_bits);
  const __m512i code_mask = repeat_word(every_byte * low_bits(width_bits));
  const __m512i table = load(symbols);

  for (std::size_t done = 0; done < count; done += 64, codes += 8 * width_bits) {
    const __m512i words = _mm512_permutexvar_epi8(places, load(codes));
    const __m512i singles = _mm512_multishift_epi64_epi8(code_starts, words) & code_mask;

    store(target + done, _mm512_permutexvar_epi8(singles, table));
  }
}

}  // namespace

const Kernels avx512_kernels{copy_bits, translate, split, merge, pack, unpack};

}  // namespace coffret::huffman
