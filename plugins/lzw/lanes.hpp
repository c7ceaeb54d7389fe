// The fast way to encode a large block.
#pragma once

#include "lzw/codes.hpp"
#include "lzw/phrase_table.hpp"
#include "lzw/segment_writer.hpp"

#include <coffret/plugin.hpp>

#include <cstddef>
#include <vector>

namespace coffret::lzw {

/// A parse waits for the table at every byte. This one cuts the block into stretches and parses them side by side, so
/// that the waits overlap. Tables start plain and are reset when full, and phrases have no limit.
class LaneEncoder {
 public:
  static constexpr std::size_t lane_count = 4;

  /// The room that the output needs beyond the size of the input.
  static constexpr std::size_t extra_bytes = lane_count * SegmentWriter::extra_bytes;

  /// Each lane starts a table of its own, which costs little only if it goes on to fill a few.
  static constexpr std::size_t min_input_bytes(unsigned max_bits) { return (lane_count * 8) << max_bits; }

  explicit LaneEncoder(unsigned max_bits);

  /// Takes at least `min_input_bytes`, and returns the size of the block.
  std::size_t encode(plugin::Input input, plugin::Output output);

 private:
  CodeRange range_;
  std::vector<PhraseTable> tables_;
  std::vector<Code> codes_;
};

}  // namespace coffret::lzw
