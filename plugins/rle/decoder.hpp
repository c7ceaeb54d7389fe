// Reading a block (rle.md, "Bitstream").
#pragma once

#include "rle/palette.hpp"

namespace coffret::rle {

/// `shared_palette` is the dictionary's, or null.
void decode_block(const Kernels& kernels, const Palette* shared_palette, plugin::Input input, plugin::Output output);

struct BlockOutline {
  Palette palette;
  std::vector<Token> sequences;  ///< with their extensions added
};

/// The structure of a block that the encoder has written.
BlockOutline outline_block(const Palette* shared_palette, plugin::Input input, std::size_t decoded_bytes);

}  // namespace coffret::rle
