#include "analysis/recommendation.hpp"

#include "console/quantities.hpp"

#include <fmt/core.h>

namespace coffret::cli {
namespace {

constexpr double min_worthwhile_saving = 0.01;

/// A rival is worth a word if it is this much faster, and keeps this much of the best codec's saving.
constexpr double min_rival_speedup = 2;
constexpr double min_rival_saving = 0.8;

/// On less, a speed is mostly the cost of starting.
constexpr std::uint64_t min_timed_bytes = std::uint64_t{64} * 1024;

double saving_of(const Trial& trial, std::uint64_t sample_bytes) {
  return 1 - static_cast<double>(trial.measurement.coded_bytes) / static_cast<double>(sample_bytes);
}

std::string compare_with_deflate(const Trial& best, const Trial& reference) {
  const std::uint64_t best_bytes = best.measurement.coded_bytes;
  const std::uint64_t deflate_bytes = reference.measurement.coded_bytes;

  if (best_bytes == deflate_bytes) {
    return ", as with zip's deflate";
  }
  return best_bytes < deflate_bytes
             ? fmt::format(", {} less than zip's deflate", format_share(deflate_bytes - best_bytes, deflate_bytes))
             : fmt::format(", {} more than zip's deflate", format_share(best_bytes - deflate_bytes, deflate_bytes));
}

/// `usable` starts with the best.
std::string mention_faster_rival(const std::vector<const Trial*>& usable, std::uint64_t sample_bytes) {
  const Trial& best = *usable.front();

  for (const Trial* rival : usable) {
    const double speedup = rival->measurement.encode_bytes_per_second / best.measurement.encode_bytes_per_second;
    const bool saves_enough = saving_of(*rival, sample_bytes) >= min_rival_saving * saving_of(best, sample_bytes);

    if (sample_bytes >= min_timed_bytes && speedup >= min_rival_speedup && saves_enough) {
      return fmt::format(" If time matters, {} encodes {:.1f} times as fast, to {}.", rival->codec, speedup,
                         format_share(rival->measurement.coded_bytes, sample_bytes));
    }
  }
  return "";
}

}  // namespace

Recommendation Recommendation::from(const std::vector<Trial>& trials, const AutoTrial& automatic,
                                    std::uint64_t sample_bytes) {
  if (sample_bytes == 0) {
    return {"stored", "There is nothing to compress."};
  }

  std::vector<const Trial*> usable;
  const Trial* reference = nullptr;
  for (const Trial& trial : trials) {
    if (trial.outcome == TrialOutcome::measured && trial.is_reference) {
      reference = &trial;
    } else if (trial.outcome == TrialOutcome::measured) {
      usable.push_back(&trial);
    }
  }

  if (usable.empty()) {
    return {"stored", "No installed codec could code this."};
  }

  const Trial& best = *usable.front();
  const std::uint64_t auto_bytes = automatic.stored_bytes();
  const std::uint64_t rival_bytes = std::min(best.measurement.coded_bytes, sample_bytes);
  if (auto_bytes > 0 &&
      static_cast<double>(auto_bytes) < (1 - min_worthwhile_saving) * static_cast<double>(rival_bytes)) {
    return {"auto",
            fmt::format("Its choices give {} of the input, {} less than any single codec.",
                        format_share(auto_bytes, sample_bytes), format_share(rival_bytes - auto_bytes, rival_bytes))};
  }

  if (saving_of(best, sample_bytes) < min_worthwhile_saving) {
    return {"stored", fmt::format("No installed codec saves even {:.0f}%.", 100 * min_worthwhile_saving)};
  }

  return {best.codec, fmt::format("The smallest of the installed codecs: {} of the input{}.{}",
                                  format_share(best.measurement.coded_bytes, sample_bytes),
                                  reference == nullptr ? "" : compare_with_deflate(best, *reference),
                                  mention_faster_rival(usable, sample_bytes))};
}

}  // namespace coffret::cli
