// Trying a library on one rule, in a process of its own.
#pragma once

#include "plugin_kit/rules.hpp"

#include <filesystem>

namespace coffret::cli {

struct CheckPlan {
  std::filesystem::path library;
  std::optional<std::uint64_t> only_seed;
  unsigned rounds = 1;
  unsigned limit_seconds = 0;  ///< for each case; 0 for none
};

enum class RuleOutcome { passed, skipped, failed };

struct Verdict {
  RuleOutcome outcome = RuleOutcome::passed;
  std::string cause;  ///< unless it passed
  std::string step;   ///< of a failure: the last thing asked of the plugin
  std::uint64_t seed = 0;
};

/// The descriptor's comes first.
std::vector<Rule> all_rules();

/// Stops at the first case that fails. The calling process never loads the library.
Verdict check_rule(const Rule& rule, const CheckPlan& plan);

}  // namespace coffret::cli
