// The Error for a call that the system has refused.
#pragma once

#include <coffret/error.hpp>

#include <string>
#include <system_error>

namespace coffret::cli::os {

/// As "`context`: No such file or directory". If the cause is that one, the remedy says so.
inline Error system_error(const std::string& context, std::error_code cause) {
  const bool is_missing = cause == std::errc::no_such_file_or_directory;
  return {ErrorCode::system, context + ": " + cause.message(), {is_missing ? Remedy::check_path : Remedy::none}};
}

}  // namespace coffret::cli::os
