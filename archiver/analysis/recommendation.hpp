// The codec that `analyze` recommends, with its reason, as it follows from the trials.
#pragma once

#include "analysis/auto_trial.hpp"
#include "analysis/trial.hpp"

namespace coffret::cli {

struct Recommendation {
  std::string codec;  ///< depends on sizes alone, so the same data always gets the same one
  std::string reason;

  /// `trials` are in the order that run_trials gives.
  static Recommendation from(const std::vector<Trial>& trials, const AutoTrial& automatic, std::uint64_t sample_bytes);
};

}  // namespace coffret::cli
