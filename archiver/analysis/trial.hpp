// Coding the sample with each codec, to learn its size and speed.
#pragma once

#include <coffret/codec.hpp>

#include <cstdint>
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

/// Each codec and deflate, the smallest result first, and those without one last. None for an empty sample.
std::vector<Trial> run_trials(const std::vector<Codec>& codecs, int level, ByteView sample);

}  // namespace coffret::cli
