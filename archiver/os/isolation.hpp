// Running a job in a process of its own, so that its crash ends nothing else.
#pragma once

#include <coffret/error.hpp>

#include <functional>
#include <string>

namespace coffret::cli::os {

class TimedOut : public Error {
 public:
  TimedOut() : Error{ErrorCode::codec_failed, "it gave no answer within the time limit"} {}
};

/// Returns the bytes that `job` returns, and throws the Error that it throws. If the process ends without either,
/// throws ErrorCode::codec_failed. The program must have only one thread.
std::string run_isolated(const std::function<std::string()>& job);

/// For such a job: `run_isolated` throws TimedOut unless it ends, or calls this again, within `seconds`. 0 sets no
/// limit.
void restart_time_limit(unsigned seconds);

}  // namespace coffret::cli::os
