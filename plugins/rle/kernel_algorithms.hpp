// The kernels, written once over GCC's vector types. Each kernel file supplies, in an unnamed namespace, a class with
//
//   using Bytes = ...;                     // a vector of bytes
//   using Words = ...;                     // a vector of 64-bit numbers, of the same size
//   static std::uint64_t zero_mask(Bytes); // bit i is set if byte i is 0
//
// That namespace gives these instantiations internal linkage. They call nothing from the standard library that could
// be compiled out of line, so no AVX2 code can stand in for another file's copy of a function.
#pragma once

#include "rle/kernels.hpp"
#include "rle/token.hpp"

namespace coffret::rle {

template <class Cpu>
class KernelAlgorithms {
 public:
  static std::size_t find_edges(const Scan& scan, std::uint32_t* edges) {
    const RunRule rule = scan.rule;
    const std::size_t step_end = scan.begin + scan_step_bytes;
    const std::uint64_t element_starts = every_nth_bit(rule.width_bytes);

    std::size_t count = 0;
    std::uint64_t carried_mark = scan.follows_mark ? 1 : 0;
    for (std::size_t offset = scan.begin; offset < step_end && offset <= scan.limit; offset += line_bytes) {
      const std::size_t left_bytes = scan.limit - offset;
      const std::uint64_t marks =
          element_starts & (left_bytes >= line_bytes ? mark_line(scan.block + offset, rule)
                                                     : mark_last_line(scan.block + offset, left_bytes, rule));

      count += store_offsets(marks ^ (marks << rule.width_bytes | carried_mark), offset, edges + count);
      carried_mark = marks >> (line_bytes - rule.width_bytes);
    }
    return count;
  }

  static void decode_short_sequences(Cursor& cursor, const RunPatterns& given_patterns) {
    // Local copies, which the stores to the output cannot alias.
    Cursor at = cursor;
    RunPatterns patterns = given_patterns;
    const std::size_t width_bytes = given_patterns.width_bytes;
    const int width_shift = __builtin_ctzll(width_bytes);  // the next token's address waits on this: no multiply

    // A span has under extended_count elements, and whole lines overshoot it by at most one line.
    const auto reach_bytes = static_cast<std::ptrdiff_t>(token_bytes + extended_count * width_bytes + line_bytes);
    while (at.input_end - at.input >= reach_bytes && at.output_end - at.output >= 2 * reach_bytes) {
      const Token token = Token::read(at.input);
      if (token.literal_count == extended_count || token.run_count == extended_count ||
          !token.source_exists(patterns.palette_size)) {
        break;
      }

      const std::size_t literal_bytes = token.literal_count << width_shift;
      copy_lines(at.output, at.input + token_bytes, literal_bytes);
      at.input += token_bytes + literal_bytes;
      at.output += literal_bytes;

      // Without literals the pattern goes unused, and stepping back could leave the block.
      const std::uint8_t* last_literal = at.input - (literal_bytes < width_bytes ? literal_bytes : width_bytes);
      patterns.by_source[last_literal_source] =
          (load<Element>(last_literal) & patterns.element_mask) * patterns.repeater;

      const std::size_t run_bytes = token.run_count << width_shift;
      fill_lines(at.output, patterns.by_source[token.source], run_bytes);
      at.output += run_bytes;
    }
    cursor = at;
  }

 private:
  using Bytes = typename Cpu::Bytes;
  using Words = typename Cpu::Words;

  /// The unit of all vector work: one bit for each of its bytes makes a word.
  static constexpr std::size_t line_bytes = 64;
  static constexpr std::size_t vectors_per_line = line_bytes / sizeof(Bytes);

  /// The bit of an element's first byte is set if the element is marked. Reads min_elements - 1 elements past the line.
  static std::uint64_t mark_line(const std::uint8_t* line, RunRule rule) {
    Bytes differences[vectors_per_line] = {};
    for (std::size_t later = 1; later < rule.min_elements; ++later) {
      for (std::size_t part = 0; part < vectors_per_line; ++part) {
        const std::uint8_t* bytes = line + part * sizeof(Bytes);
        differences[part] |= load<Bytes>(bytes) ^ load<Bytes>(bytes + later * rule.width_bytes);
      }
    }

    std::uint64_t marks = 0;
    for (std::size_t part = 0; part < vectors_per_line; ++part) {
      marks |= Cpu::zero_mask(differences[part]) << (part * sizeof(Bytes));
    }
    for (std::size_t joined_bytes = 1; joined_bytes < rule.width_bytes; joined_bytes *= 2) {
      marks &= marks >> joined_bytes;
    }
    return marks;
  }

  /// The line is short, so its last element is unmarked and every run gets its closing edge.
  static std::uint64_t mark_last_line(const std::uint8_t* line, std::size_t left_bytes, RunRule rule) {
    std::uint8_t padded[line_bytes + (max_min_elements - 1) * max_width_bytes] = {};
    std::memcpy(padded, line, left_bytes + (rule.min_elements - 1) * rule.width_bytes);
    return mark_line(padded, rule) & ((std::uint64_t{1} << left_bytes) - 1);
  }

  /// Takes several bits between branches, which would mispredict on their number. May store one offset too many.
  static std::size_t store_offsets(std::uint64_t bits, std::size_t line_offset, std::uint32_t* offsets) {
    constexpr int bits_per_branch = 4;
    constexpr std::uint64_t top_bit = std::uint64_t{1} << 63;

    std::size_t count = 0;
    do {
      for (int turn = 0; turn < bits_per_branch; ++turn) {
        offsets[count] = static_cast<std::uint32_t>(line_offset + __builtin_ctzll(bits | top_bit));
        count += bits != 0 ? 1 : 0;
        bits &= bits - 1;
      }
    } while (bits != 0);
    return count;
  }

  /// Writes whole lines, at least one. Most spans need no second, so the branch predicts well.
  template <class VectorAt>
  static void write_lines(std::uint8_t* output, std::size_t size_bytes, VectorAt vector_at) {
    std::size_t offset = 0;
    do {
      for (std::size_t part = 0; part < vectors_per_line; ++part, offset += sizeof(Words)) {
        const Words vector = vector_at(offset);
        std::memcpy(output + offset, &vector, sizeof vector);
      }
    } while (offset < size_bytes);
  }

  static void copy_lines(std::uint8_t* output, const std::uint8_t* input, std::size_t size_bytes) {
    write_lines(output, size_bytes, [input](std::size_t offset) { return load<Words>(input + offset); });
  }

  static void fill_lines(std::uint8_t* output, std::uint64_t pattern, std::size_t size_bytes) {
    write_lines(output, size_bytes, [pattern](std::size_t /*offset*/) { return Words{} + pattern; });
  }
};

}  // namespace coffret::rle
