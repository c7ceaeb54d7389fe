// Codes of growing width <-> bytes, lowest bit first (lzw.md, "Codes").
#pragma once

#include "lzw/codes.hpp"

#include <coffret/plugin.hpp>

#include <cstddef>
#include <cstdint>
#include <span>

namespace coffret::lzw {

/// `pack_codes` may overwrite this many bytes after its result.
inline constexpr std::size_t packing_slack_bytes = 8;

std::size_t packed_bytes(CodeRange range, std::size_t code_count);

/// Writes the `packed_bytes` of all the codes of one table.
void pack_codes(CodeRange range, std::span<const Code> codes, std::uint8_t* output);

/// Reads what `pack_codes` wrote, a batch at a time.
class CodeReader {
 public:
  CodeReader(CodeRange range, plugin::Input packed) : range_{range}, packed_{packed} {}

  /// Returns the part of `buffer` that it filled, which is empty at the end. Throws if the padding there is wrong.
  std::span<const Code> read(std::span<Code> buffer);

 private:
  std::uint64_t bits_left() const { return std::uint64_t{packed_.size()} * 8 - bit_offset_; }
  std::uint64_t peek_near_end() const;

  CodeRange range_;
  plugin::Input packed_;
  std::uint64_t bit_offset_ = 0;
  std::size_t position_ = 0;
};

}  // namespace coffret::lzw
