// A palette that many blocks share (rle.md, "Dictionary").
#pragma once

#include "rle/palette.hpp"

namespace coffret::rle {

struct Dictionary {
  Palette palette;

  static Dictionary train(const plugin::Settings& settings, std::span<const plugin::Input> samples,
                          std::size_t max_bytes);

  static Dictionary deserialize(plugin::Input bytes);
  std::vector<std::uint8_t> serialize() const;

  static Dictionary parse_text(std::string_view text);
  std::string text() const;

  std::string table() const;
};

}  // namespace coffret::rle
