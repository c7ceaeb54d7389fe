// A trial: one codec run on the sample, in a process of its own, to learn its size and speed.
#pragma once

#include <coffret/codec.hpp>

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace coffret::cli {

struct Measurement {
  std::uint64_t coded_bytes = 0;
  double encode_bytes_per_second = 0;
  double decode_bytes_per_second = 0;
};

enum class TrialOutcome { measured, declined, failed };

struct Trial {
  std::string codec;
  bool is_reference = false;  ///< zip's deflate, which an archive cannot use
  TrialOutcome outcome = TrialOutcome::measured;
  Measurement measurement;
  std::string cause;  ///< why there is no measurement
};

struct TrialPlan {
  int level = default_level;
  unsigned limit_seconds = 0;  ///< for a codec to encode and decode one block; 0 sets none
  std::function<void(const std::string& codec)> on_start;
};

/// Each codec and deflate, the smallest result first, and those without one last. None for an empty sample.
std::vector<Trial> run_trials(const std::vector<Codec>& codecs, const TrialPlan& plan, ByteView sample);

}  // namespace coffret::cli
