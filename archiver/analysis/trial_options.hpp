// What the commands that try codecs take from the command line.
#pragma once

#include "analysis/trial.hpp"
#include "console/console.hpp"
#include "parsing/arguments.hpp"

namespace coffret::cli {

inline constexpr Option trial_time_option{"time-limit", '\0', "SECONDS",
                                          "for a codec on each 4 MiB; the default is 60, and 0 sets none"};

/// On a terminal, `console` names the codec that is being tried.
TrialPlan trial_plan(const Arguments& arguments, const Console& console);

}  // namespace coffret::cli
