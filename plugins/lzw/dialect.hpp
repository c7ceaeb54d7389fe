// What sets the classic formats apart, and the headers that state it (lzw-streams.md).
#pragma once

#include "lzw/code_queue.hpp"
#include "lzw/codes.hpp"
#include "lzw/options.hpp"

#include <coffret/plugin.hpp>

#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

namespace coffret::lzw {

struct Dialect {
  CodeRange range;
  std::uint32_t literal_codes = byte_codes;  ///< the codes below this stand for one byte each
  std::optional<Code> clear_code;
  std::optional<Code> end_code;

  /// Programs disagree on the codes of a table that follow this many.
  std::size_t agreed_codes = std::numeric_limits<std::size_t>::max();

  BitOrder bit_order = BitOrder::lowest_first;
  std::size_t group_codes = 1;  ///< a fresh table or a new width starts a group of this many
  bool needs_opening_clear = false;
  bool has_sub_blocks = false;
  std::vector<std::uint8_t> header;

  /// The format must be a classic one.
  static Dialect for_writing(const EncoderOptions& options);

  static std::size_t header_bytes(Format format);

  /// Takes `header_bytes`, and throws if they are not valid.
  static Dialect read(Format format, plugin::Input header);

  /// The bits that complete the group, after this many codes of this width.
  std::size_t padding_bits(std::size_t code_count, unsigned bits) const {
    return (group_codes - code_count % group_codes) % group_codes * bits;
  }
};

}  // namespace coffret::lzw
