#pragma once

#include <coffret/plugin.hpp>

namespace coffret::x86 {

/// Shows what the encoder did to make this block of this input.
std::string explain_block(plugin::Input input, plugin::Input block);

}  // namespace coffret::x86
