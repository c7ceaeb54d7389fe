// The trial of `auto`: the sample is written as an archive, which then tells what was chosen for what.
#pragma once

#include <coffret/archive_info.hpp>
#include <coffret/writer.hpp>

#include "analysis/trial.hpp"

namespace coffret::cli {

struct AutoTrial {
  std::vector<ChoiceInfo> choices;

  /// `options` has the codecs, and those to try. It runs in a process of its own, and throws what goes wrong there.
  static AutoTrial run(WriterOptions options, const TrialPlan& plan, ByteView sample);

  std::uint64_t stored_bytes() const;
};

}  // namespace coffret::cli
