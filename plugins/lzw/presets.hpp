// The decoder's view of the phrases that a fresh table holds.
#pragma once

#include "lzw/codes.hpp"

#include <coffret/plugin.hpp>

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace coffret::lzw {

/// The 256 bytes and then the phrases of a dictionary, spelt out end to end.
class Presets {
 public:
  Presets();

  /// Gives the phrase the code `count()`. Its prefix must be below that.
  void append(Phrase phrase);

  std::uint32_t count() const { return static_cast<std::uint32_t>(starts_.size() - 1); }
  plugin::Input spelling(Code code) const;

  /// Where each phrase starts in `text`, and then where the last one ends.
  std::span<const std::uint32_t> starts() const { return starts_; }

  /// A wide copy may start at any phrase.
  const std::uint8_t* text() const { return text_.data(); }

 private:
  std::vector<std::uint8_t> text_;
  std::vector<std::uint32_t> starts_;
};

}  // namespace coffret::lzw
