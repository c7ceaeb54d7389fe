// A failure of the operating system, and the kinds of failure that the SDK treats differently.
#pragma once

#include <coffret/error.hpp>

#include <string>
#include <string_view>
#include <system_error>

namespace coffret::os {

/// A failed system call, as "cannot read: Input/output error".
class SystemError : public Error {
 public:
  SystemError(std::string_view failed_action, std::error_code cause)
      : Error{ErrorCode::system,
              std::string{failed_action} + ": " + cause.message(),
              {cause == std::errc::no_such_file_or_directory ? Remedy::check_path : Remedy::none}},
        cause_{cause} {}

  SystemError(std::string_view failed_action, std::errc cause) : SystemError{failed_action, make_error_code(cause)} {}

  /// It compares with a std::errc on any system.
  std::error_code cause() const { return cause_; }

  /// Whether the machine has run out of something, so that the next file would fare no better.
  bool is_exhaustion() const;

  /// Whether the system is well, and only will not do this to this file.
  bool is_refusal() const;

  /// Whether the disk could not give back what was written to it.
  bool is_medium_error() const;

 private:
  std::error_code cause_;
};

}  // namespace coffret::os
