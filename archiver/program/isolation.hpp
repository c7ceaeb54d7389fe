// Running a job in a process of its own, so that its crash ends nothing else.
#pragma once

#include <functional>
#include <string>

namespace coffret::cli {

/// Returns the bytes that `job` returns, and throws the Error that it throws. If the process ends without either,
/// throws ErrorCode::codec_failed. The program must have only one thread.
std::string run_isolated(const std::function<std::string()>& job);

/// For such a job: it fails unless it ends, or calls this again, within `seconds`. 0 sets no limit.
void restart_time_limit(unsigned seconds);

}  // namespace coffret::cli
