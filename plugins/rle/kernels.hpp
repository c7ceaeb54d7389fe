// The two loops that have a version for each instruction set. kernel_algorithms.hpp defines them.
#pragma once

#include "rle/element.hpp"

namespace coffret::rle {

/// What counts as a run.
struct RunRule {
  std::size_t width_bytes;
  std::size_t min_elements;  ///< 2 to max_min_elements
};

inline constexpr std::size_t max_min_elements = 4;

/// Up to scan_step_bytes of the search for runs. An element is *marked* if `rule.min_elements` equal ones start at it.
struct Scan {
  const std::uint8_t* block;
  std::size_t begin;  ///< a multiple of scan_step_bytes, at most `limit`
  std::size_t limit;  ///< the offset of the first element that is too near the end to be marked
  RunRule rule;
  bool follows_mark;  ///< whether the element before `begin` is marked
};

inline constexpr std::size_t scan_step_bytes = 4096;

/// What is left of a block that is being decoded.
struct Cursor {
  const std::uint8_t* input;
  const std::uint8_t* input_end;
  std::uint8_t* output;
  std::uint8_t* output_end;
};

inline constexpr std::size_t max_palette_size = 3;

/// A palette as the decoder uses it.
struct RunPatterns {
  std::size_t width_bytes;
  std::size_t palette_size;
  std::uint64_t element_mask;
  std::uint64_t repeater;                         ///< times an element gives its pattern
  std::uint64_t by_source[1 + max_palette_size];  ///< eight bytes of each source's run; the first is scratch
};

struct Kernels {
  /// Stores the offset of each element that is marked when the one before it is not, or the reverse, and returns how
  /// many there are. `edges` has room for scan_step_bytes + 1.
  std::size_t (*find_edges)(const Scan& scan, std::uint32_t* edges);

  /// Decodes sequences up to the first that is invalid, has an extension, or is near the end of either buffer.
  void (*decode_short_sequences)(Cursor& cursor, const RunPatterns& patterns);
};

extern const Kernels portable_kernels;

#ifdef COFFRET_X86_KERNELS
extern const Kernels avx2_kernels;
#endif

const Kernels& kernels_for(std::uint32_t cpu_level);

}  // namespace coffret::rle
