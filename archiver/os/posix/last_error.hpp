// errno as a value.
#pragma once

#include <cerrno>
#include <system_error>

namespace coffret::cli::os {

inline std::error_code last_error() {
  return {errno, std::generic_category()};
}

}  // namespace coffret::cli::os
