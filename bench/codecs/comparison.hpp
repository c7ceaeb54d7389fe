// Timing contenders side by side.
#pragma once

#include "codecs/contender.hpp"

#include <vector>

namespace coffret::bench {

struct Result {
  std::string name;
  std::size_t coded_bytes;
  double encode_seconds;
  double decode_seconds;
};

/// In each round every contender takes a turn, so a change in the machine's speed meets them all. A result has the
/// least CPU time of any round. Throws unless every round trip gives `input` back.
std::vector<Result> compare(const std::vector<Contender>& contenders, ByteView input, int rounds);

}  // namespace coffret::bench
