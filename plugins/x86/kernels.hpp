// The loops that have a version for each instruction set. kernel_algorithms.hpp defines them.
#pragma once

#include "x86/opcodes.hpp"

namespace coffret::x86 {

/// The most that a kernel takes at once.
inline constexpr std::size_t page_bytes = 4096;

/// How far `split` and `join` may read past a page, and write past what they make of it.
inline constexpr std::size_t overrun_bytes = 128;

/// The room that `join` needs.
inline constexpr std::size_t max_joined_bytes = (page_bytes + 1) * (1 + operand_bytes) + overrun_bytes;

/// Counts of byte patterns that are common in x86 code, and rare elsewhere.
struct Census {
  std::size_t examined_bytes;
  std::size_t wide_moves;    ///< mov and lea with a REX.W prefix, which 32-bit code lacks
  std::size_t narrow_moves;  ///< mov between a register and memory, and arithmetic on the stack pointer
  std::size_t branches;      ///< calls and jumps with a distance of under 16 MiB
};

/// Where a page's moved operands lie in its plain bytes, in order.
struct Operands {
  std::size_t counts[operand_sort_count];
  std::uint16_t offsets[operand_sort_count][page_bytes + 1];
};

/// Bytes in which opcodes may start. The last of them may run on into what follows.
struct Page {
  const std::uint8_t* bytes;
  std::size_t size_bytes;
  std::size_t valid_bytes;  ///< the page and what follows it
  Mode mode;                ///< not `data`
};

struct Progress {
  std::size_t read_bytes;
  std::size_t written_bytes;
};

struct Kernels {
  /// Takes at most page_bytes, and reads nothing outside them.
  Census (*take_census)(const std::uint8_t* bytes, std::size_t size_bytes);

  /// Turns plain bytes into text, of at most twice their size.
  Progress (*split)(const Page& plain, std::uint8_t* text, Operands& operands);

  /// Turns text into plain bytes, with gaps for the operands.
  Progress (*join)(const Page& text, std::uint8_t* plain, Operands& operands);
};

extern const Kernels portable_kernels;

#ifdef COFFRET_X86_KERNELS
extern const Kernels avx2_kernels;
extern const Kernels avx512_kernels;
#endif

const Kernels& kernels_for(std::uint32_t cpu_level);

}  // namespace coffret::x86
