#include "arm64/page_phase.hpp"

#include <algorithm>
#include <numeric>

namespace coffret::arm64 {
namespace {

/// For each word of a page, how likely it is to be the first. Index 0 is the first word of the batch.
using Votes = std::array<int, page_words>;

constexpr int votes_to_change = 3;

Votes count_votes(plugin::Input words, std::span<const std::uint16_t> page_addresses) {
  struct Sighting {
    std::uint32_t distance = ~0U;
    std::uint32_t index = 0;
  };
  std::array<Sighting, 64> latest{};

  // A span of words gets a step up at its start and a step down at its end. If it wraps, that lowers all other words
  // instead, which ranks them the same.
  Votes steps{};
  for (const std::uint32_t index : page_addresses) {
    const std::uint32_t distance = page_distance(load_word(words.data(), index));
    const Sighting same = latest[distance % latest.size()];
    const Sighting longer = latest[(distance + 1) % latest.size()];
    latest[distance % latest.size()] = {distance, index};

    const bool stays = same.distance == distance && index - same.index < page_words;
    const bool crosses = longer.distance == distance + 1 && index - longer.index < page_words;
    const int vote = stays ? -1 : int{crosses};
    steps[((stays ? same : longer).index + 1) % page_words] += vote;
    steps[(index + 1) % page_words] -= vote;
  }

  std::partial_sum(steps.begin(), steps.end(), steps.begin());
  return steps;
}

}  // namespace

std::uint32_t find_phase(plugin::Input words, std::span<const std::uint16_t> page_addresses, Place place) {
  const Votes votes = count_votes(words, page_addresses);
  const std::uint32_t old_start = -(place.word_number + place.phase_words) % page_words;
  const auto best = std::ranges::max_element(votes);
  if (*best < votes[old_start] + votes_to_change) {
    return place.phase_words;
  }

  const auto best_end = std::find_if(best, votes.end(), [best](int count) { return count != *best; });
  const auto new_start = static_cast<std::uint32_t>(best - votes.begin() + (best_end - best) / 2);
  return place.phase_words + (old_start - new_start + page_words / 2) % page_words - page_words / 2;
}

}  // namespace coffret::arm64
