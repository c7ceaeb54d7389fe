// The kernels, written once over GCC's vector types. Each kernel file supplies, in an unnamed namespace, a class with
//
//   using Bytes = ...;  // a vector of bytes
//
//   // Bit i is set if first[i] and second[i] match one of the patterns.
//   template <const auto& Patterns> static std::uint64_t match(Bytes first, Bytes second);
//
//   // Stores line_offset plus the position of each set bit, and then up to line_bytes numbers of no meaning.
//   static void store_offsets(std::uint64_t marks, std::size_t line_offset, std::uint16_t* offsets);
//
// That namespace gives these instantiations internal linkage. They call nothing from the standard library that could
// be compiled out of line, so no AVX2 code can stand in for another file's copy of a function.
//
// Nothing here decodes instructions. Vectors list every place that looks like an opcode, and a loop with hardly a
// branch then walks that list.
#pragma once

#include "x86/kernels.hpp"

namespace coffret::x86 {

inline constexpr std::size_t line_bytes = 64;

/// `store_offsets` for a CPU that takes a bit at a time. It stores more than there are, so that the outer loop nearly
/// always turns once.
[[gnu::always_inline]] inline void store_offsets_singly(std::uint64_t marks, std::size_t line_offset,
                                                        std::uint16_t* offsets) {
  constexpr std::uint64_t last_bit = std::uint64_t{1} << 63;  // the search for a bit is undefined without one
  do {
#pragma GCC unroll 8
    for (int turn = 0; turn < 6; ++turn) {
      // Without `volatile`, GCC gathers the numbers in a vector first, which is slower.
      *static_cast<volatile std::uint16_t*>(offsets++) =
          static_cast<std::uint16_t>(line_offset + static_cast<std::size_t>(__builtin_ctzll(marks | last_bit)));
      marks &= marks - 1;
    }
  } while (marks != 0);
}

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
    const std::size_t site_count = find_opcodes(plain, starts);

    OperandLister lister{operands};
    std::size_t read = 0;
    std::size_t written = 0;
    for (std::size_t index = 0; index < site_count; ++index) {
      const Site site = site_at(plain, starts[index], can_move);
      if (site.start < read || site.end > plain.valid_bytes) {
        continue;
      }

      written += copy(plain.bytes + read, site.end - read, text + written);
      lister.add(site, site.end);
      text[written] = escape;
      written += 1U - site.moves;
      read = site.end + site.moves * operand_bytes;
    }

    lister.finish();
    return copy_rest(plain, {read, written}, text);
  }

  static Progress join(const Page& page, std::uint8_t* plain, Operands& operands) {
    const Page text = page;
    Starts starts;
    const std::size_t site_count = find_opcodes(text, starts);

    OperandLister lister{operands};
    std::size_t read = 0;
    std::size_t written = 0;
    for (std::size_t index = 0; index < site_count; ++index) {
      const Site site = site_at(text, starts[index], has_moved);
      if (site.start < read || site.end > text.valid_bytes) {
        continue;
      }

      written += copy(text.bytes + read, site.end - read, plain + written);
      lister.add(site, written);
      written += site.moves * operand_bytes;
      read = site.end + 1U - site.moves;
    }

    lister.finish();
    return copy_rest(text, {read, written}, plain);
  }

 private:
  using Bytes = typename Cpu::Bytes;

  static constexpr std::size_t vectors_per_line = line_bytes / sizeof(Bytes);

  using Starts = std::uint16_t[page_bytes + line_bytes];

  /// What looks like an opcode. It is none if it starts within the one before, or within that one's operand.
  struct Site {
    std::size_t start;
    std::size_t end;
    OperandSort sort;
    std::size_t moves;  ///< 1 if its operand is in a side stream, 0 if it has an escape
  };

  /// Stores each offset, and keeps it by counting it. The counts share one register, with 16 bits for each.
  class OperandLister {
   public:
    explicit OperandLister(Operands& operands) : operands_{operands} {}

    void add(Site site, std::size_t offset) {
      operands_.offsets[site.sort][count(site.sort)] = static_cast<std::uint16_t>(offset);
      counts_ += std::uint64_t{site.moves} << (16 * site.sort);
    }

    void finish() {
      for (unsigned sort = 0; sort < operand_sort_count; ++sort) {
        operands_.counts[sort] = count(sort);
      }
    }

   private:
    std::size_t count(unsigned sort) const { return counts_ >> (16 * sort) & 0xFFFF; }

    Operands& operands_;
    std::uint64_t counts_ = 0;
  };

  static Bytes load(const std::uint8_t* bytes) {
    Bytes vector;
    std::memcpy(&vector, bytes, sizeof vector);
    return vector;
  }

  static auto has(Bytes bytes, std::uint8_t mask, std::uint8_t value) { return (bytes & mask) == value; }

  static std::size_t sum(const Bytes (&counts)[vectors_per_line]) {
    std::uint8_t lanes[line_bytes];
    std::memcpy(lanes, counts, sizeof lanes);

    unsigned total = 0;
    for (const std::uint8_t lane : lanes) {
      total += lane;
    }
    return total;
  }

  static constexpr auto can_move = [](const Page& plain, std::size_t start, std::size_t end) {
    const std::uint32_t reach = byte_tables.reach[plain.bytes[start - std::size_t{start > 0}]];

    // An escape that followed the operand would seem to follow the opcode.
    return unsigned{load_le32(plain.bytes + end) + reach < 2 * reach} &
           unsigned{plain.bytes[end + operand_bytes] != escape} & unsigned{end + operand_bytes <= plain.valid_bytes};
  };

  static constexpr auto has_moved = [](const Page& text, std::size_t /*start*/, std::size_t end) {
    return unsigned{text.bytes[end] != escape} | unsigned{end == text.valid_bytes};
  };

  static Site site_at(const Page& page, std::size_t start, auto moves) {
    const std::size_t end = start + byte_tables.opcode_bytes[page.bytes[start]];
    return {start, end, byte_tables.operand_sort[page.bytes[start]], moves(page, start, end)};
  }

  static std::size_t find_opcodes(const Page& page, Starts& starts) {
    return page.mode == Mode::code32 ? find_opcodes<opcodes32>(page, starts) : find_opcodes<opcodes64>(page, starts);
  }

  template <const auto& Patterns>
  static std::size_t find_opcodes(const Page& page, Starts& starts) {
    std::size_t count = 0;
    for (std::size_t offset = 0; offset < page.size_bytes; offset += line_bytes) {
      std::uint64_t marks = 0;
      for (std::size_t part = 0; part < line_bytes; part += sizeof(Bytes)) {
        const std::uint8_t* at = page.bytes + offset + part;
        marks |= Cpu::template match<Patterns>(load(at), load(at + 1)) << part;
      }
      Cpu::store_offsets(marks, offset, starts + count);
      count += static_cast<std::size_t>(__builtin_popcountll(marks));
    }

    while (count > 0 && starts[count - 1] >= page.size_bytes) {
      --count;
    }
    return count;
  }

  /// Copies whole lines, and returns `size_bytes`.
  static std::size_t copy(const std::uint8_t* from, std::size_t size_bytes, std::uint8_t* to) {
    std::size_t offset = 0;
    do {
      for (std::size_t part = 0; part < line_bytes; part += sizeof(Bytes)) {
        const Bytes vector = load(from + offset + part);
        std::memcpy(to + offset + part, &vector, sizeof vector);
      }
      offset += line_bytes;
    } while (offset < size_bytes);
    return size_bytes;
  }

  static Progress copy_rest(const Page& page, Progress done, std::uint8_t* output) {
    const std::size_t rest_bytes = page.size_bytes > done.read_bytes ? page.size_bytes - done.read_bytes : 0;
    copy(page.bytes + done.read_bytes, rest_bytes, output + done.written_bytes);
    return {done.read_bytes + rest_bytes, done.written_bytes + rest_bytes};
  }
};

}  // namespace coffret::x86
