#pragma once

#include <coffret/plugin.hpp>

namespace coffret::delta {

/// How likely it is that filtering pays for the content around this sample.
int rate_sample(plugin::Input sample);

}  // namespace coffret::delta
