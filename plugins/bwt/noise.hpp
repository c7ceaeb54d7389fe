// Tells random bytes, such as encrypted or compressed data, which would take long to code and would not shrink.
#pragma once

#include <coffret/plugin.hpp>

namespace coffret::bwt {

/// Whether a text shows no trace of bias or of repetition, so that it is not worth sorting.
bool is_noise(plugin::Input text);

/// Whether a last column is too near to random for its runs to be worth coding.
bool is_nearly_noise(plugin::Input column);

}  // namespace coffret::bwt
