// The opcodes whose operands move (format-spec/x86.md, "Opcodes"), and the tables that the kernels derive from them.
#pragma once

#include "x86/layout.hpp"

#include <initializer_list>

namespace coffret::x86 {

/// The bytes that equal `value` in the bits of `mask`.
struct BytePattern {
  std::uint8_t mask;
  std::uint8_t value;
};

struct OpcodePattern {
  BytePattern first;
  BytePattern second;
};

inline constexpr OpcodePattern call_or_jump{{0xFE, 0xE8}, {0x00, 0x00}};
inline constexpr OpcodePattern conditional_jump{{0xFF, 0x0F}, {0xF0, 0x80}};

/// A ModRM byte that names an address relative to the next instruction.
inline constexpr BytePattern rip_relative{0xC7, 0x05};

inline constexpr OpcodePattern opcodes64[]{
    call_or_jump,
    conditional_jump,
    {{0xF0, 0x80}, rip_relative},  // mov, lea, test, and arithmetic with a constant
    {{0xC5, 0x01}, rip_relative},  // arithmetic, and the stores of movups and movaps
    {{0x8E, 0x86}, rip_relative},  // mov and test with a constant, movzx
    {{0xEE, 0x6E}, rip_relative},  // movd, movq, movdqa
    {{0xFF, 0x63}, rip_relative},  // movsxd
    {{0xFF, 0xFF}, rip_relative},  // call, jmp, push
};

/// Position-independent code finds its data by adding a distance to its own address, in any register but esp.
inline constexpr OpcodePattern opcodes32[]{
    call_or_jump,
    conditional_jump,
    {{0xFF, 0x81}, {0xFC, 0xC0}},
    {{0xFF, 0x81}, {0xFF, 0xC5}},
    {{0xFF, 0x81}, {0xFE, 0xC6}},
};

/// For each value of each half of two bytes, a bit for each pattern that allows it. The bytes match a pattern if its
/// bit is set in all four, which a CPU with a byte shuffle finds out for eight patterns at once.
struct NibbleTables {
  std::uint8_t bits[4][16];  ///< first low, first high, second low, second high
};

template <std::size_t Count>
consteval NibbleTables nibble_tables(const OpcodePattern (&patterns)[Count]) {
  static_assert(Count <= 8);

  NibbleTables tables{};
  for (std::size_t number = 0; number < Count; ++number) {
    for (unsigned half = 0; half < 4; ++half) {
      const BytePattern pattern = half < 2 ? patterns[number].first : patterns[number].second;
      const unsigned shift = half % 2 * 4;

      for (unsigned nibble = 0; nibble < 16; ++nibble) {
        if ((nibble & pattern.mask >> shift) == (pattern.value >> shift & 15U)) {
          tables.bits[half][nibble] |= static_cast<std::uint8_t>(1U << number);
        }
      }
    }
  }
  return tables;
}

enum OperandSort : std::uint8_t { call_operand, jump_operand, address_operand, operand_sort_count };

struct ByteTables {
  /// By an opcode's first byte.
  std::uint8_t opcode_bytes[256];
  OperandSort operand_sort[256];

  /// By the byte before an opcode: how far four bytes may point, and still be taken for its operand.
  std::uint32_t reach[256];
};

inline constexpr ByteTables byte_tables = [] {
  ByteTables tables{};
  for (unsigned byte = 0; byte < 256; ++byte) {
    tables.opcode_bytes[byte] = byte == 0xE8 || byte == 0xE9 ? 1 : 2;
    tables.operand_sort[byte] = byte == 0xE9 || byte == 0x0F ? jump_operand : address_operand;
    tables.reach[byte] = 1U << 27;
  }
  tables.operand_sort[0xE8] = call_operand;

  // After these, E8 and E9 mostly name registers, as in 83 E8 01: sub eax, 1.
  for (const int byte : {0x80, 0x81, 0x83, 0x89}) {
    tables.reach[byte] = 1U << 20;
  }
  return tables;
}();

}  // namespace coffret::x86
