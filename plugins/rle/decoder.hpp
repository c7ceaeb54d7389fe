// Reading a block (rle.md, "Bitstream").
#pragma once

#include "rle/palette.hpp"

namespace coffret::rle {

/// `shared_palette` is the dictionary's, or null.
void decode_block(const Kernels& kernels, const Palette* shared_palette, plugin::Input input, plugin::Output output);

}  // namespace coffret::rle
