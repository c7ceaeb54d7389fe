// Turns codes back into a stream of bytes, in bounded memory. Knows no bitstream.
#pragma once

#include "lzw/codes.hpp"

#include <coffret/plugin.hpp>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace coffret::lzw {

/// Decodes by copies from the recent output.
///
/// The phrases of one table can span 2 GiB of output, which a block's Expander has at hand and a stream has not. So
/// this one writes to a window and starts it afresh when it is full. A phrase that is then asked for is spelt out once
/// from its prefixes, and copied from there.
class WindowExpander {
 public:
  /// The codes from `literal_codes` up to the range stand for no phrase.
  WindowExpander(std::uint32_t literal_codes, CodeRange range);

  /// The codes must be below 2^max_bits. Stops at the first that has no phrase, and returns the number before it.
  std::size_t expand(std::span<const Code> codes, const plugin::Sink& sink);

  /// Starts a fresh table.
  void restart(const plugin::Sink& sink);

  /// Passes on the output that is still held back.
  void flush(const plugin::Sink& sink);

 private:
  static constexpr std::uint32_t nowhere = 0xffffffff;

  /// Of a phrase in the window. A code without a phrase has no length.
  struct Place {
    std::uint32_t start = nowhere;
    std::uint32_t length = 0;
  };

  std::size_t expand_until(std::size_t stop_offset, std::span<const Code> codes);
  void spell_out(std::size_t code, std::size_t offset, bool is_newest);
  void rewind(const plugin::Sink& sink);

  std::size_t first_new_;
  std::size_t spare_code_;   ///< takes the phrases that a full table has no room for
  std::size_t newest_code_;  ///< its last byte is the first of the next code's phrase
  std::vector<Place> places_;
  std::vector<Phrase> phrases_;

  std::unique_ptr<std::uint8_t[]> window_;  ///< the 256 bytes, and then output
  std::size_t flushed_offset_ = byte_codes;
  std::size_t end_offset_ = byte_codes;
};

}  // namespace coffret::lzw
