// Tells text from other content.
#pragma once

#include <coffret/plugin.hpp>

namespace coffret::bwt {

/// 0 to plugin::certain.
int rate_as_text(plugin::Input sample);

}  // namespace coffret::bwt
