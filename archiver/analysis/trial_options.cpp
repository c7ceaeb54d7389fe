#include "analysis/trial_options.hpp"

namespace coffret::cli {

TrialPlan trial_plan(const Arguments& arguments, const Console& console) {
  constexpr unsigned default_seconds = 60;

  return {.level = arguments.level(),
          .limit_seconds = arguments.number("time-limit", 0, 86'400).value_or(default_seconds),
          .on_start = [&console](const std::string& codec) { console.show_step("trying " + codec + "..."); }};
}

}  // namespace coffret::cli
