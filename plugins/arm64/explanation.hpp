#pragma once

#include <coffret/plugin.hpp>

namespace coffret::arm64 {

/// Shows what the encoder did to make this block of this input.
std::string explain_block(plugin::Input input, plugin::Input block);

}  // namespace coffret::arm64
