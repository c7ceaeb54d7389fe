// The kernels for AVX2, which splits and merges by byte shuffles that it looks up eight bits at a time.
#include "huffman/kernels.hpp"
#include "huffman/words.hpp"

#include <immintrin.h>

namespace coffret::huffman {
namespace {

/// The controls of _mm_shuffle_epi8: 8 KiB for the encoder, and 8 for the decoder.
struct alignas(64) Shuffles {
  /// By the first and the second byte of the bitmap: they gather the zeros from the bottom up and the ones from the top
  /// down. The first leaves a gap of eight after its zeros. The second has eight controls after eight empty ones, and
  /// is loaded from as far before them as moves them into that gap; the next row gives it an empty end.
  std::uint8_t split_first[256][16];
  std::uint8_t split_second[(256 + 1) * 16];

  /// By the first and the second byte of the bitmap. Their sum holds i for the i-th zero and ~i for the i-th one.
  /// A negative control selects nothing, so the sum picks the zeros and its complement the ones.
  std::uint8_t merge_first[256][16];
  std::uint8_t merge_second[256][16];

  /// By code width: closes up two words that each hold eight codes.
  std::uint8_t pack[max_packed_bits + 1][16];

  /// By code width: gives each pair of codes a 16-bit lane; the factors then lift it to the top of that lane.
  /// A pair starts at an even bit, and at bit 0 or 4 if it has 12 bits, so it never spans three bytes.
  std::uint8_t unpack[max_packed_bits + 1][16];
  std::uint16_t unpack_factors[max_packed_bits + 1][8];
};

constexpr void add_bitmap_shuffles(Shuffles& shuffles, unsigned bits) {
  unsigned ones = 0;

  for (unsigned item = 0; item < 8; ++item) {
    const bool is_one = ((bits >> item) & 1) != 0;
    const unsigned zeros = item - ones;

    shuffles.split_first[bits][is_one ? 15 - ones : zeros] = static_cast<std::uint8_t>(item);
    shuffles.split_second[16 * bits + 8 + (is_one ? 7 - ones : zeros)] = static_cast<std::uint8_t>(8 + item);
    shuffles.merge_first[bits][item] = static_cast<std::uint8_t>(is_one ? ~ones : zeros);
    shuffles.merge_second[bits][8 + item] = static_cast<std::uint8_t>(is_one ? ~ones : 8 + zeros);
    ones += is_one ? 1 : 0;
  }

  for (unsigned item = 8; item < 16; ++item) {
    shuffles.merge_first[bits][item] = static_cast<std::uint8_t>(-ones);
  }
}

constexpr void add_width_shuffles(Shuffles& shuffles, unsigned width_bits) {
  for (unsigned byte = 0; byte < 2 * width_bits; ++byte) {
    shuffles.pack[width_bits][byte] = static_cast<std::uint8_t>(byte / width_bits * 8 + byte % width_bits);
  }

  for (unsigned pair = 0; pair < 8; ++pair) {
    const unsigned start_bit = pair * 2 * width_bits;

    shuffles.unpack[width_bits][2 * pair] = static_cast<std::uint8_t>(start_bit / 8);
    shuffles.unpack[width_bits][2 * pair + 1] = static_cast<std::uint8_t>(start_bit / 8 + 1);
    shuffles.unpack_factors[width_bits][pair] = static_cast<std::uint16_t>(1 << (16 - 2 * width_bits - start_bit % 8));
  }
}

constexpr Shuffles shuffles = [] {
  Shuffles tables{};

  for (unsigned bits = 0; bits < 256; ++bits) {
    add_bitmap_shuffles(tables, bits);
  }

  for (unsigned width_bits = 1; width_bits <= max_packed_bits; ++width_bits) {
    add_width_shuffles(tables, width_bits);
  }

  return tables;
}();

__m128i load_half(const void* source) {
  return _mm_loadu_si128(static_cast<const __m128i*>(source));
}

__m256i load(const void* source) {
  return _mm256_loadu_si256(static_cast<const __m256i*>(source));
}

__m256i load_halves(const void* low, const void* high) {
  return _mm256_inserti128_si256(_mm256_castsi128_si256(load_half(low)), load_half(high), 1);
}

__m256i load_twice(const void* source) {
  return _mm256_broadcastsi128_si256(load_half(source));
}

void store(void* target, __m256i bytes) {
  _mm256_storeu_si256(static_cast<__m256i*>(target), bytes);
}

__m256i repeat_word(std::uint64_t word) {
  return _mm256_set1_epi64x(static_cast<long long>(word));
}

/// A table of 16 * Rows bytes, at most 128. Each row holds its difference from the one before: an index selects from
/// its own row and all before it, and is negative, which selects nothing, by the time it reaches those after.
template <unsigned Rows>
class ByteTable {
 public:
  explicit ByteTable(const std::uint8_t* entries) {
    rows_[0] = load_twice(entries);
    for (unsigned row = 1; row < Rows; ++row) {
      rows_[row] = load_twice(entries + 16 * row) ^ load_twice(entries + 16 * (row - 1));
    }
  }

  __m256i look_up(__m256i indexes) const {
    __m256i entries = _mm256_shuffle_epi8(rows_[0], indexes);
    for (unsigned row = 1; row < Rows; ++row) {
      indexes = _mm256_sub_epi8(indexes, _mm256_set1_epi8(16));
      entries ^= _mm256_shuffle_epi8(rows_[row], indexes);
    }

    return entries;
  }

 private:
  __m256i rows_[Rows];
};

__m256i count_ones_by_word(__m256i bits) {
  const __m256i counts = _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
  const __m256i nibble = _mm256_set1_epi8(0x0f);
  const __m256i low = _mm256_shuffle_epi8(counts, bits & nibble);
  const __m256i high = _mm256_shuffle_epi8(counts, _mm256_srli_epi16(bits, 4) & nibble);

  return _mm256_sad_epu8(_mm256_add_epi8(low, high), _mm256_setzero_si256());
}

std::size_t copy_bits(const std::uint8_t* source, unsigned skip_bits, std::size_t count, std::uint8_t* target) {
  const __m256i skip = repeat_word(skip_bits);
  const __m256i keep = repeat_word(64 - skip_bits);
  const auto next_bits = [&] {
    return _mm256_srlv_epi64(load(source), skip) | _mm256_sllv_epi64(load(source + 8), keep);
  };
  __m256i ones = _mm256_setzero_si256();

  for (; count > 256; count -= 256, source += 32, target += 32) {
    prefetch(source, 4096);
    const __m256i bits = next_bits();
    store(target, bits);
    ones += count_ones_by_word(bits);
  }

  const __m256i surplus_bits = _mm256_subs_epu16(_mm256_setr_epi64x(64, 128, 192, 256), repeat_word(count));
  const __m256i bits = next_bits() & _mm256_srlv_epi64(_mm256_set1_epi8(-1), surplus_bits);
  store(target, bits);
  ones += count_ones_by_word(bits);

  return ones[0] + ones[1] + ones[2] + ones[3];
}

void translate(const std::uint8_t* source, std::size_t count, const std::uint8_t* table, std::uint8_t* target) {
  const ByteTable<8> low_table{table};
  const ByteTable<8> high_table{table + 128};

  for (std::size_t done = 0; done < count; done += 32) {
    const __m256i bytes = load(source + done);

    if (_mm256_movemask_epi8(bytes) == 0) {
      store(target + done, low_table.look_up(bytes));
    } else {
      const __m256i indexes = bytes & _mm256_set1_epi8(0x7f);
      store(target + done, _mm256_blendv_epi8(low_table.look_up(indexes), high_table.look_up(indexes), bytes));
    }
  }
}

std::size_t split(std::uint8_t* ranks, std::size_t count, std::uint8_t pivot, std::uint8_t* ones,
                  std::uint8_t* bitmap) {
  const __m256i pivots = _mm256_set1_epi8(static_cast<char>(pivot));
  const std::uint8_t* const first_one = ones;
  std::uint8_t* zeros = ranks;

  const auto split_half = [&](__m128i bytes, std::size_t bits) {
    const std::size_t first = bits & 0xff;
    const std::size_t one_count = _mm_popcnt_u64(bits);
    const __m128i controls = load_half(shuffles.split_first[first]) |
                             load_half(shuffles.split_second + 16 * (bits >> 8) + _mm_popcnt_u64(first));
    const __m128i sides = _mm_shuffle_epi8(bytes, controls);

    store_word(zeros, sides);
    store_word(ones, _mm_shuffle_epi8(sides, _mm_setr_epi8(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0)));
    zeros += 16 - one_count;
    ones += one_count;
  };

  for (const std::uint8_t* end = ranks + count; ranks < end; ranks += 32, bitmap += 4) {
    const __m256i bytes = load(ranks);
    const std::uint32_t bits = _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_max_epu8(bytes, pivots), bytes));
    store_word(bitmap, bits);

    split_half(_mm256_castsi256_si128(bytes), bits & 0xffff);
    split_half(_mm256_extracti128_si256(bytes, 1), bits >> 16);
  }

  return ones - first_one;
}

void merge(const std::uint8_t* bitmap, std::size_t count, const std::uint8_t* zeros, const std::uint8_t* ones,
           std::uint8_t* target) {
  for (const std::uint8_t* end = target + count; target < end; target += 32, bitmap += 4) {
    const auto bits = load_word<std::uint32_t>(bitmap);
    const std::size_t low_ones = _mm_popcnt_u32(bits << 16);
    const std::size_t all_ones = _mm_popcnt_u32(bits);

    const __m256i controls =
        _mm256_add_epi8(load_halves(shuffles.merge_first[bitmap[0]], shuffles.merge_first[bitmap[2]]),
                        load_halves(shuffles.merge_second[bitmap[1]], shuffles.merge_second[bitmap[3]]));
    const __m256i spread_zeros = _mm256_shuffle_epi8(load_halves(zeros, zeros + 16 - low_ones), controls);
    const __m256i spread_ones = _mm256_shuffle_epi8(load_halves(ones, ones + low_ones), ~controls);

    store(target, spread_zeros | spread_ones);
    zeros += 32 - all_ones;
    ones += all_ones;
  }
}

void pack(const std::uint8_t* ranks, std::size_t count, std::uint8_t first_rank, unsigned width_bits,
          std::uint8_t* codes) {
  const __m256i first_ranks = _mm256_set1_epi8(static_cast<char>(first_rank));
  const __m256i pair_factors = _mm256_set1_epi16(static_cast<short>(1 + (0x100 << width_bits)));
  const __m256i quad_factors = _mm256_set1_epi32(1 + (0x10000 << (2 * width_bits)));
  const __m256i quad_bits = repeat_word(4 * width_bits);
  const __m256i controls = load_twice(shuffles.pack[width_bits]);

  for (std::size_t done = 0; done < count; done += 32, codes += 4 * width_bits) {
    const __m256i singles = _mm256_sub_epi8(load(ranks + done), first_ranks);
    const __m256i quads = _mm256_madd_epi16(_mm256_maddubs_epi16(singles, pair_factors), quad_factors);
    const __m256i words =
        (quads & repeat_word(low_bits(32))) | _mm256_sllv_epi64(_mm256_srli_epi64(quads, 32), quad_bits);
    const __m256i halves = _mm256_shuffle_epi8(words, controls);

    store_word(codes, _mm256_castsi256_si128(halves));
    store_word(codes + 2 * width_bits, _mm256_extracti128_si256(halves, 1));
  }
}

template <unsigned Rows>
void unpack_through(const ByteTable<Rows>& table, const std::uint8_t* codes, std::size_t count, unsigned width_bits,
                    std::uint8_t* target) {
  const __m256i controls = load_twice(shuffles.unpack[width_bits]);
  const __m256i factors = load_twice(shuffles.unpack_factors[width_bits]);
  const __m256i even_shift = _mm256_set1_epi32(static_cast<int>(16 - 2 * width_bits));
  const __m256i odd_shift = _mm256_set1_epi32(static_cast<int>(8 - width_bits));
  const __m256i even_mask = _mm256_set1_epi16(static_cast<short>(low_bits(width_bits)));
  const __m256i odd_mask = _mm256_slli_epi16(even_mask, 8);

  for (std::size_t done = 0; done < count; done += 32, codes += 4 * width_bits) {
    const __m256i lanes = _mm256_shuffle_epi8(load_halves(codes, codes + 2 * width_bits), controls);
    const __m256i pairs = _mm256_mullo_epi16(lanes, factors);
    const __m256i even_codes = _mm256_srlv_epi32(pairs, even_shift) & even_mask;
    const __m256i odd_codes = _mm256_srlv_epi32(pairs, odd_shift) & odd_mask;

    store(target + done, table.look_up(even_codes | odd_codes));
  }
}

void unpack(const std::uint8_t* codes, std::size_t count, unsigned width_bits, const std::uint8_t* symbols,
            std::uint8_t* target) {
  if (width_bits <= 4) {
    unpack_through(ByteTable<1>{symbols}, codes, count, width_bits, target);
  } else {
    unpack_through(ByteTable<4>{symbols}, codes, count, width_bits, target);
  }
}

}  // namespace

const Kernels avx2_kernels{copy_bits, translate, split, merge, pack, unpack};

}  // namespace coffret::huffman
