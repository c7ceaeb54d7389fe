// Timing by the CPU time of this process, so that waiting for a core does not count.
#pragma once

#include <functional>

namespace coffret::cli {

/// The seconds that `step` takes: the quickest of several rounds, since a disturbance only ever adds time. The rounds
/// end when the quickest three agree, and at the latest after `budget_seconds`. A step slower than that runs once.
double steady_cpu_seconds(const std::function<void()>& step, double budget_seconds);

}  // namespace coffret::cli
