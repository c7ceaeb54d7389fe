// The numbers of the bitstream, which format-spec/x86.md defines.
//
// A call names its target by a distance, so calls of one function all differ, and the same code differs from one
// program to the next. The filter moves these operands out of the text, which then repeats far more, and writes each
// sort in the form in which it repeats most.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace coffret::x86 {

/// Which opcodes a run has.
enum class Mode : std::uint8_t { data, code64, code32 };

/// A section is its streams' sizes, and then the streams, in this order.
enum Stream : std::uint8_t { text, runs, jump_lows, jump_tags, far_jumps, calls, addresses, stream_count };

inline constexpr std::size_t section_header_bytes = stream_count * sizeof(std::uint32_t);
inline constexpr std::size_t run_bytes = 4;  ///< the mode, plus four times the length of the run's text
inline constexpr unsigned run_mode_bits = 2;
inline constexpr std::size_t operand_bytes = 4;

/// In the text, after an opcode that has kept its operand. It starts no instruction that compilers emit.
inline constexpr std::uint8_t escape = 0xD6;

/// A tag below far_tag and a low byte are a distance plus near_reach. A higher tag counts back to an earlier jump.
inline constexpr std::uint32_t near_reach = 0x4000;
inline constexpr std::uint32_t far_tag = 0x80;
inline constexpr std::uint32_t jump_history = 128;

static_assert(std::endian::native == std::endian::little, "a big-endian port must swap bytes here");

[[gnu::always_inline]] inline std::uint32_t load_le32(const std::uint8_t* bytes) {
  std::uint32_t number = 0;
  std::memcpy(&number, bytes, sizeof number);
  return number;
}

inline void store_le32(std::uint8_t* bytes, std::uint32_t number) {
  std::memcpy(bytes, &number, sizeof number);
}

inline std::uint32_t load_be32(const std::uint8_t* bytes) {
  return __builtin_bswap32(load_le32(bytes));
}

inline void store_be32(std::uint8_t* bytes, std::uint32_t number) {
  store_le32(bytes, __builtin_bswap32(number));
}

}  // namespace coffret::x86
