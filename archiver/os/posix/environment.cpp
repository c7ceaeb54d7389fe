#include "os/environment.hpp"

#include <cstdlib>

namespace coffret::cli::os {

std::string environment_variable(const char* name) {
  const char* const value = std::getenv(name);
  return value == nullptr ? "" : value;
}

}  // namespace coffret::cli::os
