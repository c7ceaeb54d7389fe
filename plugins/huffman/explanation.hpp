// Tells people which code the encoder uses, and what it saves.
#pragma once

#include "huffman/dictionary.hpp"
#include "huffman/stream/format.hpp"

#include <coffret/plugin.hpp>

#include <string>

namespace coffret::huffman {

/// `format` is null for blocks. `dictionary` may be null.
std::string explain_encoding(plugin::Input input, const StreamFormat* format, const Dictionary* dictionary);

}  // namespace coffret::huffman
