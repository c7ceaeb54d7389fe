// Shows people what the encoder does.
#pragma once

#include "lzw/dictionary.hpp"
#include "lzw/options.hpp"

#include <coffret/plugin.hpp>

#include <string>

namespace coffret::lzw {

/// Encodes the input, and lists the first codes of the result with their phrases and the entries that they add. The
/// dictionary may be null.
std::string explain_encoding(const EncoderOptions& options, const Dictionary* dictionary, plugin::Input input);

}  // namespace coffret::lzw
