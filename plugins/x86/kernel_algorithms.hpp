// The kernels, written once over GCC's vector types. Each kernel file supplies, in an unnamed namespace, a class with
//
//   using Bytes = ...;                    // a vector of bytes
//   using Flags = ...;                    // what comparing two of them gives: -1 or 0 in each byte
//   static std::uint64_t bits(Flags);     // bit i is set if byte i is -1
//   static std::size_t lowest_bit(std::uint64_t);  // its position, or anything for 0
//
// That namespace gives these instantiations internal linkage. They call nothing from the standard library that could
// be compiled out of line, so no AVX2 code can stand in for another file's copy of a function.
//
// Nothing here decodes instructions. Vectors list every place that looks like an opcode, and a loop with hardly a
// branch then walks that list.
#pragma once

#include "x86/kernels.hpp"

namespace coffret::x86 {

template <class Cpu>
class KernelAlgorithms {
 public:
  static Census take_census(const std::uint8_t* bytes, std::size_t size_bytes) {
    // A lane counts to at most page_bytes / line_bytes.
    Bytes wide[vectors_per_line]{};
    Bytes narrow[vectors_per_line]{};
    Bytes branches[vectors_per_line]{};

    std::size_t offset = 0;
    for (; offset + line_bytes + operand_bytes <= size_bytes; offset += line_bytes) {
      for (std::size_t part = 0; part < vectors_per_line; ++part) {
        const std::uint8_t* at = bytes + offset + part * sizeof(Bytes);
        const Bytes first = load(at);
        const Bytes second = load(at + 1);
        const Bytes top = load(at + operand_bytes);

        wide[part] -= reinterpret_cast<Bytes>(has(first, 0xFA, 0x48) & has(second, 0xF9, 0x89));
        narrow[part] -= reinterpret_cast<Bytes>((has(first, 0xFD, 0x89) & has(second, 0xC4, 0x44)) |
                                                ((first == 0x83) & has(second, 0xD7, 0xC4)));
        branches[part] -= reinterpret_cast<Bytes>(has(first, 0xFE, 0xE8) & has(top + 1, 0xFE, 0));
      }
    }
    return {offset, sum(wide), sum(narrow), sum(branches)};
  }

  static Progress split(const Page& page, std::uint8_t* text, Operands& operands) {
    const Page plain = page;  // which the stores to the text cannot alias
    Starts starts;
    const std::size_t start_count = find_opcodes(plain, starts);

    std::size_t counts[operand_sort_count]{};
    std::size_t read = 0;
    std::uint8_t* out = text;
    for (std::size_t index = 0; index < start_count; ++index) {
      const std::size_t start = starts[index];
      const Opcode opcode = opcodes.by_first_byte[plain.bytes[start]];
      const std::size_t end = start + opcode.size_bytes;
      if (start < read || end > plain.valid_bytes) {
        continue;
      }

      out = copy(plain.bytes + read, end - read, out);

      // An escape that followed the operand would seem to follow the opcode.
      const std::size_t moves = std::size_t{load_le32(plain.bytes + end) + max_distance < 2 * max_distance} &
                                std::size_t{plain.bytes[end + operand_bytes] != escape} &
                                std::size_t{end + operand_bytes <= plain.valid_bytes};
      operands.offsets[opcode.sort][counts[opcode.sort]] = static_cast<std::uint16_t>(end);
      counts[opcode.sort] += moves;
      *out = escape;
      out += 1 - moves;
      read = end + moves * operand_bytes;
    }

    std::memcpy(operands.counts, counts, sizeof counts);
    return copy_rest(plain, {read, static_cast<std::size_t>(out - text)}, text);
  }

  static Progress join(const Page& page, std::uint8_t* plain, Operands& operands) {
    const Page text = page;
    Starts starts;
    const std::size_t start_count = find_opcodes(text, starts);

    std::size_t counts[operand_sort_count]{};
    std::size_t read = 0;
    std::uint8_t* out = plain;
    for (std::size_t index = 0; index < start_count; ++index) {
      const std::size_t start = starts[index];
      const Opcode opcode = opcodes.by_first_byte[text.bytes[start]];
      const std::size_t end = start + opcode.size_bytes;
      if (start < read || end > text.valid_bytes) {
        continue;
      }

      out = copy(text.bytes + read, end - read, out);

      const std::size_t escapes = std::size_t{text.bytes[end] == escape} & std::size_t{end < text.valid_bytes};
      operands.offsets[opcode.sort][counts[opcode.sort]] = static_cast<std::uint16_t>(out - plain);
      counts[opcode.sort] += 1 - escapes;
      out += (1 - escapes) * operand_bytes;
      read = end + escapes;
    }

    std::memcpy(operands.counts, counts, sizeof counts);
    return copy_rest(text, {read, static_cast<std::size_t>(out - plain)}, plain);
  }

 private:
  using Bytes = typename Cpu::Bytes;
  using Flags = typename Cpu::Flags;

  static constexpr std::size_t line_bytes = 64;
  static constexpr std::size_t vectors_per_line = line_bytes / sizeof(Bytes);
  static constexpr std::size_t usual_opcodes_per_line = 6;

  /// Four bytes that are farther than this are seldom an operand.
  static constexpr std::uint32_t max_distance = 1U << 27;

  using Starts = std::uint16_t[page_bytes + usual_opcodes_per_line];

  struct Opcode {
    std::uint8_t size_bytes;
    OperandSort sort;
  };

  struct OpcodeTable {
    Opcode by_first_byte[256];
  };

  static constexpr OpcodeTable opcodes = [] {
    OpcodeTable table{};
    for (Opcode& opcode : table.by_first_byte) {
      opcode = {2, address_operand};
    }
    table.by_first_byte[0xE8] = {1, call_operand};
    table.by_first_byte[0xE9] = {1, jump_operand};
    table.by_first_byte[0x0F] = {2, jump_operand};
    return table;
  }();

  static Bytes load(const std::uint8_t* bytes) {
    Bytes vector;
    std::memcpy(&vector, bytes, sizeof vector);
    return vector;
  }

  static Flags has(Bytes bytes, std::uint8_t mask, std::uint8_t value) { return (bytes & mask) == value; }

  static std::size_t sum(const Bytes (&counts)[vectors_per_line]) {
    std::uint8_t lanes[line_bytes];
    std::memcpy(lanes, counts, sizeof lanes);

    unsigned total = 0;
    for (const std::uint8_t lane : lanes) {
      total += lane;
    }
    return total;
  }

  /// The table of opcodes in format-spec/x86.md.
  template <Mode RunMode>
  static Flags starts_opcode(Bytes first, Bytes second) {
    const Flags branch = has(first, 0xFE, 0xE8) | ((first == 0x0F) & has(second, 0xF0, 0x80));

    if constexpr (RunMode == Mode::code32) {
      return branch | ((first == 0x81) & has(second, 0xF8, 0xC0) & (second != 0xC4));
    } else {
      const Flags takes_memory = has(first, 0xF0, 0x80) | has(first, 0xC4, 0x00) | has(first, 0x8E, 0x86) |
                                 has(first, 0xEE, 0x6E) | (first == 0x63) | (first == 0xFF);
      return branch | (takes_memory & has(second, 0xC7, 0x05));
    }
  }

  static std::size_t find_opcodes(const Page& page, Starts& starts) {
    return page.mode == Mode::code32 ? find_opcodes<Mode::code32>(page, starts)
                                     : find_opcodes<Mode::code64>(page, starts);
  }

  template <Mode RunMode>
  static std::size_t find_opcodes(const Page& page, Starts& starts) {
    std::size_t count = 0;
    for (std::size_t offset = 0; offset < page.size_bytes; offset += line_bytes) {
      std::uint64_t marks = 0;
      for (std::size_t part = 0; part < line_bytes; part += sizeof(Bytes)) {
        const std::uint8_t* at = page.bytes + offset + part;
        marks |= Cpu::bits(starts_opcode<RunMode>(load(at), load(at + 1))) << part;
      }
      count += store_offsets(marks, offset, starts + count);
    }

    while (count > 0 && starts[count - 1] >= page.size_bytes) {
      --count;
    }
    return count;
  }

  /// Stores more than there are, so that the number of turns is nearly always one.
  static std::size_t store_offsets(std::uint64_t marks, std::size_t line_offset, std::uint16_t* offsets) {
    const auto count = static_cast<std::size_t>(__builtin_popcountll(marks));
    do {
#pragma GCC unroll 8
      for (std::size_t turn = 0; turn < usual_opcodes_per_line; ++turn) {
        *offsets++ = static_cast<std::uint16_t>(line_offset + Cpu::lowest_bit(marks));
        marks &= marks - 1;
      }
    } while (marks != 0);
    return count;
  }

  /// Copies whole lines, and returns the end of the bytes that were asked for.
  static std::uint8_t* copy(const std::uint8_t* from, std::size_t size_bytes, std::uint8_t* to) {
    std::size_t offset = 0;
    do {
      for (std::size_t part = 0; part < line_bytes; part += sizeof(Bytes)) {
        const Bytes vector = load(from + offset + part);
        std::memcpy(to + offset + part, &vector, sizeof vector);
      }
      offset += line_bytes;
    } while (offset < size_bytes);
    return to + size_bytes;
  }

  static Progress copy_rest(const Page& page, Progress done, std::uint8_t* output) {
    const std::size_t rest_bytes = page.size_bytes > done.read_bytes ? page.size_bytes - done.read_bytes : 0;
    copy(page.bytes + done.read_bytes, rest_bytes, output + done.written_bytes);
    return {done.read_bytes + rest_bytes, done.written_bytes + rest_bytes};
  }
};

}  // namespace coffret::x86
