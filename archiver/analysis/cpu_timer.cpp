#include "analysis/cpu_timer.hpp"

#include <algorithm>
#include <ctime>
#include <vector>

namespace coffret::cli {
namespace {

// The clock counts microseconds, so a quick step is repeated until a round is long enough to measure.
constexpr double min_round_seconds = 0.001;

constexpr std::size_t min_rounds = 7;
constexpr std::size_t max_rounds = 25;
constexpr double max_spread = 1.01;

double cpu_seconds() {
  return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

}  // namespace

double steady_cpu_seconds(const std::function<void()>& step, double budget_seconds) {
  const double deadline = cpu_seconds() + budget_seconds;
  std::vector<double> rounds;  // the quickest first
  unsigned repeats = 1;

  while (true) {
    const double start = cpu_seconds();
    for (unsigned repeat = 0; repeat < repeats; ++repeat) {
      step();
    }
    const double end = cpu_seconds();

    if (end - start < min_round_seconds) {
      repeats *= 2;
      continue;
    }

    const double seconds = (end - start) / repeats;
    rounds.insert(std::ranges::upper_bound(rounds, seconds), seconds);

    const bool is_steady = rounds.size() >= min_rounds && rounds[2] <= rounds[0] * max_spread;
    if (is_steady || rounds.size() == max_rounds || end >= deadline) {
      return rounds.front();
    }
  }
}

}  // namespace coffret::cli
