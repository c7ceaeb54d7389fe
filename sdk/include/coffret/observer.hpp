// How a long job talks to its caller.
#pragma once

#include <coffret/error.hpp>

#include <atomic>
#include <functional>
#include <string>

namespace coffret {

/// Trouble that does not end the job.
struct Problem {
  std::string path;  ///< the entry that it concerns; empty if it concerns the archive
  Error error;       ///< the message does not repeat the path
};

/// Callbacks run on the thread that called the SDK. An exception from one ends the job.
struct Observer {
  /// If this is empty, the first problem is thrown instead, so that none goes unnoticed.
  std::function<void(const Problem&)> on_problem;

  /// Worth telling the user, though nothing failed.
  std::function<void(const std::string&)> on_notice;

  /// Set this flag, from any thread or a signal handler, to end the job with ErrorCode::cancelled.
  const std::atomic<bool>* cancel = nullptr;
};

}  // namespace coffret
