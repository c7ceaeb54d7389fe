// The variables of the environment.
#pragma once

#include <string>

namespace coffret::cli::os {

/// Empty if it is not set.
std::string environment_variable(const char* name);

}  // namespace coffret::cli::os
