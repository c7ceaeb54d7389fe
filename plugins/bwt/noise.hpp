// Tells random bytes, such as encrypted or well-compressed data, which are not worth sorting.
#pragma once

#include <coffret/plugin.hpp>

namespace coffret::bwt {

bool is_noise(plugin::Input bytes);

}  // namespace coffret::bwt
