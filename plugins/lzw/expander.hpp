// Turns codes back into bytes. Knows no bitstream.
#pragma once

#include "lzw/codes.hpp"
#include "lzw/presets.hpp"

#include <coffret/plugin.hpp>

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace coffret::lzw {

/// Decodes by copies from the output.
///
/// A learnt phrase is the bytes of one code and the first byte of the next, so it already stands in the output, and the
/// table needs only where each code's bytes began: four bytes a code. Offsets count through the text of the presets and
/// on into the output, so that one subtraction gives the length of either kind of phrase.
class Expander {
 public:
  /// The presets must outlive this.
  explicit Expander(const Presets& presets);

  /// Starts a fresh table, which writes from the start of `output`. The presets must leave room below 2^max_bits.
  void restart(unsigned max_bits, plugin::Output output);

  const CodeRange& range() const { return range_; }
  std::size_t written_bytes() const { return written_bytes_; }

  /// The codes must be below 2^max_bits. Throws if one is not defined yet, or does not fit the output.
  void expand(std::span<const Code> codes);

 private:
  std::size_t expand_while_simple(std::span<const Code> codes);
  void expand_one(Code code);

  const Presets& presets_;
  CodeRange range_;
  std::vector<std::uint32_t> starts_;
  plugin::Output output_;
  std::size_t written_bytes_ = 0;
  std::size_t next_start_ = 0;  ///< the entry of `starts_` for the next code that arrives
};

}  // namespace coffret::lzw
