// Stands in for the compiler's header, so that the AVX-512 kernels run on any CPU. SIMDe emulates most of their
// instructions, and those that its release 0.7.4 lacks or gets wrong are written out here.
#pragma once

#define SIMDE_NO_NATIVE
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

#include <array>
#include <bit>
#include <cstdint>

using __mmask64 = std::uint64_t;

// SIMDe's alias takes four arguments.
#undef _mm512_madd_epi16
#define _mm512_madd_epi16 simde_mm512_madd_epi16

// SIMDe's version shifts a word by 64 bits, which is undefined.
#undef _mm512_multishift_epi64_epi8

template <class Element>
using Lanes = std::array<Element, 64 / sizeof(Element)>;

template <class Element>
static Lanes<Element> lanes_of(__m512i vector) {
  return std::bit_cast<Lanes<Element>>(vector);
}

static inline __mmask64 _knot_mask64(__mmask64 mask) {
  return ~mask;
}

static inline long long _mm_popcnt_u64(std::uint64_t word) {
  return std::popcount(word);
}

static inline long long _mm512_reduce_add_epi64(__m512i words) {
  std::uint64_t sum = 0;
  for (const std::uint64_t word : lanes_of<std::uint64_t>(words)) {
    sum += word;
  }
  return static_cast<long long>(sum);
}

/// The selected bytes close up at the low end. The places above them are those of `fallback`.
static inline __m512i _mm512_mask_compress_epi8(__m512i fallback, __mmask64 mask, __m512i bytes) {
  const auto source = lanes_of<std::uint8_t>(bytes);
  auto result = lanes_of<std::uint8_t>(fallback);
  for (std::size_t next = 0; mask != 0; mask &= mask - 1) {
    result[next++] = source[std::countr_zero(mask)];
  }
  return std::bit_cast<__m512i>(result);
}

/// The lowest bytes spread to the selected places. The other places are those of `fallback`.
static inline __m512i _mm512_mask_expand_epi8(__m512i fallback, __mmask64 mask, __m512i bytes) {
  const auto source = lanes_of<std::uint8_t>(bytes);
  auto result = lanes_of<std::uint8_t>(fallback);
  for (std::size_t next = 0; mask != 0; mask &= mask - 1) {
    result[std::countr_zero(mask)] = source[next++];
  }
  return std::bit_cast<__m512i>(result);
}

/// Shifts each low word down, by its count modulo 64, and fills it from the high one.
static inline __m512i _mm512_shrdv_epi64(__m512i low_words, __m512i high_words, __m512i counts) {
  const auto high = lanes_of<std::uint64_t>(high_words);
  const auto shifts = lanes_of<std::uint64_t>(counts);
  auto result = lanes_of<std::uint64_t>(low_words);
  for (std::size_t word = 0; word < result.size(); ++word) {
    if (const std::uint64_t shift = shifts[word] % 64; shift != 0) {
      result[word] = result[word] >> shift | high[word] << (64 - shift);
    }
  }
  return std::bit_cast<__m512i>(result);
}

/// Each byte becomes the eight bits of its word that start at the given bit, and wrap around.
static inline __m512i _mm512_multishift_epi64_epi8(__m512i starts, __m512i words) {
  const auto source = lanes_of<std::uint64_t>(words);
  auto result = lanes_of<std::uint8_t>(starts);
  for (std::size_t byte = 0; byte < result.size(); ++byte) {
    result[byte] = static_cast<std::uint8_t>(std::rotr(source[byte / 8], result[byte] % 64));
  }
  return std::bit_cast<__m512i>(result);
}
