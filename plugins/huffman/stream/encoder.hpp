// Turns input into trees and codes, for any format to spell.
#pragma once

#include "huffman/stream/format.hpp"

namespace coffret::huffman {

/// `dictionary` is null, or suits the format and outlives the encoder.
std::unique_ptr<plugin::Stream> make_encoder(const StreamFormat& format, const Dictionary* dictionary);

}  // namespace coffret::huffman
