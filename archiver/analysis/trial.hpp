// A trial: one codec or chain run on the sample, in a process of its own, to learn its size and speed.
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

struct TrialStep {
  Codec codec;
  CoderOptions options{};  ///< but for the level, which is the plan's
};

struct TrialChain {
  std::string name;
  std::vector<TrialStep> steps{};

  static TrialChain of(const Codec& codec) { return {std::string{codec.name()}, {{codec}}}; }
};

/// Blocks are timed in batches of this size, or alone if they are larger.
inline constexpr std::size_t trial_batch_bytes = std::size_t{4} << 20;

struct TrialPlan {
  int level = default_level;
  unsigned limit_seconds = 0;  ///< for a codec to encode and decode one batch; 0 sets none
  std::size_t block_bytes = trial_batch_bytes;
  double timing_seconds = 0.01;  ///< of CPU time, for repeating a batch in each direction
  std::function<void(const std::string& codec)> on_start;
};

/// Each chain and deflate, the smallest result first, and those without one last. None for an empty sample.
std::vector<Trial> run_trials(const std::vector<TrialChain>& chains, const TrialPlan& plan, ByteView sample);
std::vector<Trial> run_trials(const std::vector<Codec>& codecs, const TrialPlan& plan, ByteView sample);

}  // namespace coffret::cli
