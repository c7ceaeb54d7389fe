#pragma once

#include <coffret/error.hpp>

#include <algorithm>
#include <array>
#include <cerrno>
#include <string>
#include <string_view>
#include <system_error>

namespace coffret::io {

/// Whether this error number is one of the ways in which a file system says that it lacks a feature.
inline bool is_unsupported(int number) {
  // The kernel's own ENOTSUPP, which network file systems let through.
  constexpr int kernel_not_supported = 524;
  return number == EINVAL || number == ENOSYS || number == EOPNOTSUPP || number == ENOTTY ||
         number == kernel_not_supported;
}

/// A failed system call, as "cannot read: Input/output error".
class SystemError : public Error {
 public:
  explicit SystemError(std::string_view failed_action, int number = errno)
      : Error{ErrorCode::system,
              std::string{failed_action} + ": " + std::generic_category().message(number),
              {number == ENOENT ? Remedy::check_path : Remedy::none}},
        number_{number} {}

  int number() const { return number_; }

  /// Whether the machine has run out of something, so that the next file would fare no better.
  bool is_exhaustion() const {
    return number_ == ENOSPC || number_ == EDQUOT || number_ == EMFILE || number_ == ENFILE || number_ == ENOMEM;
  }

  /// Whether the system is well, and only will not do this to this file.
  bool is_refusal() const {
    constexpr std::array refusals{EACCES, EPERM,  ENOENT, EEXIST, ENOTDIR, EISDIR, ENOTEMPTY, ENAMETOOLONG,
                                  ELOOP,  EILSEQ, EMLINK, EXDEV,  EBUSY,   ENOLCK, ETXTBSY};
    return is_unsupported(number_) || std::find(refusals.begin(), refusals.end(), number_) != refusals.end();
  }

 private:
  int number_;
};

/// Passes on the result of a system call, or throws if it is negative.
template <class Result>
Result checked(Result result, std::string_view failed_action) {
  if (result < 0) {
    throw SystemError{failed_action};
  }
  return result;
}

}  // namespace coffret::io
