// What the codec does to an input, for people.
#pragma once

#include "bwt/column_coder.hpp"

namespace coffret::bwt {

/// Every step for a short input, and a summary for a long one.
std::string explain(plugin::Input input, Model model);

}  // namespace coffret::bwt
