#include "lzw/block_encoder.hpp"

#include "lzw/code_packing.hpp"
#include "lzw/segment_writer.hpp"

#include <algorithm>

namespace coffret::lzw {
namespace {

/// How often the adaptive policy judges a full table.
constexpr std::size_t adaptive_window_bytes = 2048;

}  // namespace

std::size_t BlockEncoder::encode(plugin::Input input, plugin::Output output) {
  const std::size_t plain_bytes = encode_plain(input, output);
  if (dictionary_ == nullptr) {
    return plain_bytes;
  }

  const plugin::Input primed = encode_primed(input);
  if (primed.size() >= plain_bytes) {
    return plain_bytes;
  }

  std::copy(primed.begin(), primed.end(), output.begin());
  return primed.size();
}

std::size_t BlockEncoder::encode_plain(plugin::Input input, plugin::Output output) {
  const bool suits_lanes = options_.reset == ResetPolicy::full && options_.max_phrase_bytes == unlimited_phrase_bytes &&
                           input.size() >= LaneEncoder::min_input_bytes(options_.max_bits);
  if (suits_lanes) {
    if (!lanes_) {
      lanes_.emplace(options_.max_bits);
    }
    return lanes_->encode(input, output);
  }

  if (!plain_parser_) {
    plain_parser_.emplace(std::span<const Phrase>{}, options_.max_bits, options_.max_phrase_bytes);
  }
  return encode_with(*plain_parser_, input, output).size();
}

plugin::Input BlockEncoder::encode_primed(plugin::Input input) {
  if (!primed_parser_) {
    const unsigned max_bits = std::max(options_.max_bits, dictionary_->code_bits() + 1);
    primed_parser_.emplace(dictionary_->phrases(), max_bits, options_.max_phrase_bytes);
  }

  primed_block_.resize(std::max(primed_block_.size(), bound(input.size())));
  return encode_with(*primed_parser_, input, primed_block_);
}

plugin::Input BlockEncoder::encode_with(Parser& parser, plugin::Input input, plugin::Output output) {
  SegmentWriter writer{input, true, output.data()};

  while (!writer.rest().empty()) {
    parser.restart();
    codes_.clear();

    const std::size_t parsed_bytes = parse_segment(parser, writer.rest());
    parser.finish(codes_);
    writer.add(parser.range(), codes_, parsed_bytes);
  }

  return writer.written();
}

/// Returns the number of bytes that the segment covers.
std::size_t BlockEncoder::parse_segment(Parser& parser, plugin::Input input) {
  const std::size_t filling_bytes = parser.feed(input, codes_);

  if (options_.reset == ResetPolicy::never) {
    return filling_bytes + parser.feed(input.subspan(filling_bytes), codes_);
  }
  if (options_.reset == ResetPolicy::adaptive) {
    return parse_while_table_pays(parser, input, filling_bytes);
  }
  return filling_bytes;
}

/// A fresh table would do about as well as this one did while it filled, so this one stays as long as it beats that.
std::size_t BlockEncoder::parse_while_table_pays(Parser& parser, plugin::Input input, std::size_t parsed_bytes) {
  const std::uint64_t filling_bytes = parsed_bytes;
  const std::uint64_t filling_cost_bytes = packed_bytes(parser.range(), codes_.size());
  bool pays = filling_cost_bytes < filling_bytes;

  while (pays && parsed_bytes < input.size()) {
    const std::size_t watched_bytes = std::min(adaptive_window_bytes, input.size() - parsed_bytes);
    const std::size_t codes_before = codes_.size();
    parsed_bytes += parser.feed(input.subspan(parsed_bytes, watched_bytes), codes_);

    const std::uint64_t window_cost_bytes = (codes_.size() - codes_before) * parser.range().max_bits / 8;
    pays = window_cost_bytes * filling_bytes <= filling_cost_bytes * watched_bytes;
  }

  return parsed_bytes;
}

}  // namespace coffret::lzw
