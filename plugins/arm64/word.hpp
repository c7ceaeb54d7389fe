// The fields of a 32-bit word, as an instruction and as it is coded.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace coffret::arm64 {

inline constexpr std::size_t word_bytes = 4;
inline constexpr unsigned page_word_bits = 10;
inline constexpr std::uint32_t page_words = 1U << page_word_bits;

inline constexpr std::uint32_t long_field = (1U << 26) - 1;   // of B and BL
inline constexpr std::uint32_t short_field = (1U << 19) - 1;  // of B.cond, CBZ and CBNZ, once it is at the bottom

static_assert(std::endian::native == std::endian::little, "a big-endian port must swap bytes here");

inline std::uint32_t load_word(const std::uint8_t* words, std::size_t index) {
  std::uint32_t word = 0;
  std::memcpy(&word, words + index * word_bytes, sizeof word);
  return word;
}

inline void store_word(std::uint8_t* words, std::size_t index, std::uint32_t word) {
  std::memcpy(words + index * word_bytes, &word, sizeof word);
}

inline std::uint32_t load_coded(const std::uint8_t* words, std::size_t index) {
  return __builtin_bswap32(load_word(words, index));
}

inline void store_coded(std::uint8_t* words, std::size_t index, std::uint32_t word) {
  store_word(words, index, __builtin_bswap32(word));
}

/// How many pages ahead an ADRP's target is, modulo 2^21.
inline std::uint32_t page_distance(std::uint32_t instruction) {
  return (instruction >> 3 & 0x1FFFFC) | (instruction >> 29 & 3);
}

/// The target of a coded ADRP.
inline std::uint32_t target_page(std::uint32_t word) {
  return (word >> 29 & 3) << 19 | (word & short_field);
}

enum Sort : std::uint8_t { call, page_address, branch, other };

/// Rewriting may change an instruction's top byte, but never its sort.
constexpr Sort sort_of(std::uint8_t top_byte) {
  if ((top_byte & 0xFC) == 0x94) {
    return call;
  }
  if ((top_byte & 0x9F) == 0x90) {
    return page_address;
  }
  return (top_byte & 0xFC) == 0x14 || top_byte == 0x54 || (top_byte & 0x7E) == 0x34 ? branch : other;
}

/// Chooses without a jump, which the CPU would often mispredict.
inline std::uint32_t either(bool condition, std::uint32_t if_true, std::uint32_t if_false) {
  return if_false ^ (-std::uint32_t{condition} & (if_true ^ if_false));
}

inline bool is_conditional(std::uint32_t branch_word) {
  return (branch_word & 0x60000000) != 0;
}

inline std::uint32_t field_mask(std::uint32_t branch_word) {
  return either(is_conditional(branch_word), short_field, long_field);
}

inline std::uint32_t sign_bit(std::uint32_t mask) {
  return mask / 2 + 1;
}

inline std::uint32_t signed_field(std::uint32_t word, std::uint32_t mask) {
  return ((word & mask) ^ sign_bit(mask)) - sign_bit(mask);
}

inline std::uint32_t with_field(std::uint32_t word, std::uint32_t mask, std::uint32_t field) {
  return (word & ~mask) | (field & mask);
}

/// Moves bits 5 to 23 to the bottom, where they start on a byte, and the register or the condition above them.
inline std::uint32_t lower_field(std::uint32_t word) {
  return (word & 0xFF000000) | (word & 31) << 19 | (word >> 5 & short_field);
}

inline std::uint32_t raise_field(std::uint32_t word) {
  return (word & 0xFF000000) | (word & short_field) << 5 | (word >> 19 & 31);
}

inline std::uint32_t lower_branch_field(std::uint32_t instruction) {
  return either(is_conditional(instruction), lower_field(instruction), instruction);
}

/// Whether a coded branch counts back to an earlier one, in its low byte.
inline bool holds_age(std::uint32_t word) {
  return (word & field_mask(word) & ~0xFFU) == sign_bit(field_mask(word));
}

/// Whether this branch has one of the distances whose codes hold an age, so that it cannot be coded.
inline bool is_reserved(std::uint32_t branch_instruction) {
  return holds_age(lower_branch_field(branch_instruction));
}

}  // namespace coffret::arm64
