// Palettes and blocks in words, for people.
#pragma once

#include "rle/palette.hpp"

namespace coffret::rle {

std::string tabulate_palette(const Palette& palette);

/// `block` is what the encoder has made of `input`. `shared_palette` is the dictionary's, or null.
std::string explain_block(const Palette* shared_palette, plugin::Input input, plugin::Input block);

}  // namespace coffret::rle
