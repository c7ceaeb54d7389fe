// Chooses how a block is cut into segments, and whether they use the dictionary.
#pragma once

#include "lzw/codes.hpp"
#include "lzw/dictionary.hpp"
#include "lzw/lanes.hpp"
#include "lzw/options.hpp"
#include "lzw/parser.hpp"

#include <coffret/plugin.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace coffret::lzw {

/// Makes each table on its first use, so a context that only decodes has none.
class BlockEncoder {
 public:
  /// The dictionary may be null.
  BlockEncoder(const EncoderOptions& options, const Dictionary* dictionary)
      : options_{options}, dictionary_{dictionary} {}

  static std::size_t bound(std::size_t input_bytes) { return input_bytes + LaneEncoder::extra_bytes; }

  /// The output has at least `bound` bytes. Returns the size of the block.
  std::size_t encode(plugin::Input input, plugin::Output output);

 private:
  std::size_t encode_plain(plugin::Input input, plugin::Output output);
  plugin::Input encode_primed(plugin::Input input);
  plugin::Input encode_with(Parser& parser, plugin::Input input, plugin::Output output);
  std::size_t parse_segment(Parser& parser, plugin::Input input);
  std::size_t parse_while_table_pays(Parser& parser, plugin::Input input, std::size_t parsed_bytes);

  EncoderOptions options_;
  const Dictionary* dictionary_;
  std::optional<LaneEncoder> lanes_;
  std::optional<Parser> plain_parser_;
  std::optional<Parser> primed_parser_;
  std::vector<Code> codes_;
  std::vector<std::uint8_t> primed_block_;
};

}  // namespace coffret::lzw
