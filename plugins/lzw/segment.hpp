// A block is a series of segments, each with a table of its own (lzw.md, "Segments").
#pragma once

#include "lzw/codes.hpp"

#include <coffret/plugin.hpp>

#include <cstddef>
#include <cstdint>

namespace coffret::lzw {

enum class SegmentKind : std::uint8_t { plain = 0, primed = 1, stored = 2 };

struct SegmentHeader {
  static constexpr std::size_t max_bytes = 5;

  SegmentKind kind;
  unsigned max_bits = min_code_bits;
  bool is_last;
  std::size_t payload_bytes;

  /// The last segment runs to the end of the block, so it states no length.
  std::size_t size_bytes() const { return is_last ? 1 : max_bytes; }

  void write(std::uint8_t* output) const;

  /// Throws unless `input`, the rest of the block, starts with a valid header and all of its payload.
  static SegmentHeader read(plugin::Input input);
};

}  // namespace coffret::lzw
