// Writes the segments for a stretch of a block: codes where they pay, and the bytes themselves elsewhere.
#pragma once

#include "lzw/code_packing.hpp"
#include "lzw/codes.hpp"
#include "lzw/segment.hpp"

#include <coffret/plugin.hpp>

#include <cstddef>
#include <cstdint>
#include <span>

namespace coffret::lzw {

class SegmentWriter {
 public:
  /// The room that the output needs beyond the size of the stretch. A coded segment is written only if it also pays for
  /// the header of the stored one before it, so just the header of a stored segment at the very end can be extra.
  static constexpr std::size_t extra_bytes = SegmentHeader::max_bytes + packing_slack_bytes;

  SegmentWriter(plugin::Input stretch, bool ends_block, std::uint8_t* output)
      : rest_{stretch}, ends_block_{ends_block}, output_{output} {}

  /// The part of the stretch that `add` has not covered yet.
  plugin::Input rest() const { return rest_; }

  /// Takes the codes, from a fresh table, of the first `input_bytes` of the rest.
  void add(CodeRange range, std::span<const Code> codes, std::size_t input_bytes);

  /// Complete once the rest is empty.
  plugin::Input written() const { return {output_, written_bytes_}; }

 private:
  std::uint8_t* append(const SegmentHeader& header);
  void write_stored();

  plugin::Input rest_;
  bool ends_block_;
  std::uint8_t* output_;
  std::size_t written_bytes_ = 0;
  std::size_t waiting_bytes_ = 0;  ///< just before the rest, to be stored as one segment
};

}  // namespace coffret::lzw
