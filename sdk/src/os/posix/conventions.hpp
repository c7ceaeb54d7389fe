// What the files of this folder share: mostly, how a POSIX call reports a failure.
#pragma once

#include "os/system_error.hpp"

#include <cerrno>
#include <string>

namespace coffret::os {

/// Where a probe writes a byte for each answer.
inline constexpr int probe_answer_descriptor = 3;

inline std::error_code error_of(int number) {
  return {number, std::generic_category()};
}

/// Whether this error number is one of the ways in which a file system says that it lacks a feature.
inline bool is_unsupported(int number) {
  // The kernel's own ENOTSUPP, which network file systems let through.
  constexpr int kernel_not_supported = 524;
  return number == EINVAL || number == ENOSYS || number == EOPNOTSUPP || number == ENOTTY ||
         number == kernel_not_supported;
}

/// The same, or a sandbox forbids the call. A write that has failed gives other numbers.
inline bool is_unsupported_or_forbidden(int number) {
  return is_unsupported(number) || number == EPERM;
}

/// Returns the result of a system call, or throws if it is negative.
template <class Result>
Result checked(Result result, std::string_view failed_action) {
  if (result < 0) {
    throw SystemError{failed_action, error_of(errno)};
  }
  return result;
}

/// The same, but a failure goes to `failure` unless that is null.
inline int noted(int result, std::error_code* failure) {
  if (result < 0 && failure != nullptr) {
    *failure = error_of(errno);
  }
  return result;
}

template <class Call>
auto without_interruption(Call&& call) {
  auto result = call();
  while (result < 0 && errno == EINTR) {
    result = call();
  }
  return result;
}

/// The path under which /proc shows an open file.
inline std::string proc_path(int descriptor) {
  return "/proc/self/fd/" + std::to_string(descriptor);
}

}  // namespace coffret::os
