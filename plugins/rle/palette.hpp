// An element width, and the values whose runs need no literal (rle.md, "Palette").
#pragma once

#include <coffret/plugin.hpp>

#include "rle/kernels.hpp"
#include "rle/token.hpp"

#include <algorithm>

namespace coffret::rle {

/// Stands in place of a block's palette to say that the dictionary's is used.
inline constexpr std::uint8_t dictionary_marker = 0x10;

struct Palette {
  static constexpr std::size_t max_serialized_bytes = 1 + max_palette_size * max_width_bytes;

  std::size_t width_bytes = 1;
  std::size_t size = 0;
  std::array<Element, max_palette_size> values{};

  std::size_t source_for(Element value) const {
    std::size_t source = last_literal_source;
    for (std::size_t position = 0; position < max_palette_size; ++position) {
      // Arithmetic rather than a branch, which would mispredict on mixed runs.
      const std::size_t matches = std::size_t{values[position] == value} & std::size_t{position < size};
      source = std::max(source, matches * (position + 1));
    }
    return source;
  }

  std::size_t serialized_bytes() const { return 1 + size * width_bytes; }
  void write(std::uint8_t* output) const;

  /// Reads from the start of `input`, and fails with `status_if_bad` if no palette is there.
  static Palette read(plugin::Input input, coffret_plugin_status status_if_bad);
};

}  // namespace coffret::rle
