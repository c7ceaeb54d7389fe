#include "bwt/alphabet.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

namespace coffret::bwt {
namespace {

constexpr std::size_t min_reordered_bytes = std::size_t{2} << 20;

/// Windows from all over the text, with each run cut to one byte.
std::vector<std::uint8_t> sample_without_runs(plugin::Input text) {
  constexpr std::size_t sample_windows = 512;
  constexpr std::size_t sample_window_bytes = 64;

  std::vector<std::uint8_t> sample;
  for (std::size_t window = 0; window < sample_windows; ++window) {
    const plugin::Input bytes = text.subspan(text.size() / sample_windows * window, sample_window_bytes);
    sample.insert(sample.end(), bytes.begin(), bytes.end());
  }

  sample.erase(std::unique(sample.begin(), sample.end()), sample.end());
  return sample;
}

/// How many peaks the sample would have, give or take a constant, with `byte` moved to just before each place.
std::array<int, 257> count_peaks_by_place(plugin::Input sample, const Alphabet& alphabet, std::uint8_t byte) {
  const std::array<std::uint8_t, 256> places = places_in(alphabet);
  const auto end = sample.end() - 2;

  // At first, what changes on passing the place before.
  std::array<int, 257> peaks{};
  for (auto at = std::find(sample.begin() + 2, end, byte); at != end; at = std::find(at + 1, end, byte)) {
    const std::uint8_t left = places[at[-1]];
    const std::uint8_t right = places[at[1]];

    ++peaks[std::max(left, right) + 1];
    if (at[-2] != byte && places[at[-2]] < left) {
      --peaks[left + 1];
    }
    if (at[2] == byte || places[at[2]] < right) {
      --peaks[right + 1];
    }
  }

  std::partial_sum(peaks.begin(), peaks.end(), peaks.begin());
  return peaks;
}

/// A byte stays among its like, such as the digits, unless the gain is clear.
void move_to_best_place(plugin::Input sample, std::uint8_t byte, Alphabet& alphabet) {
  constexpr int min_gain = 16;

  const std::array<int, 257> peaks = count_peaks_by_place(sample, alphabet, byte);
  const auto best = std::min_element(peaks.begin(), peaks.end()) - peaks.begin();
  const auto current = std::find(alphabet.begin(), alphabet.end(), byte) - alphabet.begin();
  if (peaks[current] - peaks[best] < min_gain) {
    return;
  }

  const auto start = alphabet.begin();
  if (best < current) {
    std::rotate(start + best, start + current, start + current + 1);
  } else {
    std::rotate(start + current, start + current + 1, start + best);
  }
}

}  // namespace

Alphabet alphabet_starting_with(plugin::Input first_bytes) {
  Alphabet alphabet{};
  std::array<bool, 256> is_placed{};
  std::size_t count = 0;

  for (const std::uint8_t byte : first_bytes) {
    if (std::exchange(is_placed[byte], true)) {
      plugin::fail_corrupt("the alphabet has a byte twice");
    }
    alphabet[count++] = byte;
  }

  for (std::size_t byte = 0; byte < is_placed.size(); ++byte) {
    if (!is_placed[byte]) {
      alphabet[count++] = static_cast<std::uint8_t>(byte);
    }
  }
  return alphabet;
}

plugin::Input defining_start(const Alphabet& alphabet) {
  const auto sorted_tail = std::is_sorted_until(alphabet.rbegin(), alphabet.rend(), std::greater{});
  return {alphabet.begin(), sorted_tail.base()};
}

std::array<std::uint8_t, 256> places_in(const Alphabet& alphabet) {
  std::array<std::uint8_t, 256> places{};
  for (std::size_t place = 0; place < alphabet.size(); ++place) {
    places[alphabet[place]] = static_cast<std::uint8_t>(place);
  }
  return places;
}

Alphabet alphabet_for_quick_sorting(plugin::Input text) {
  constexpr int round_count = 4;

  Alphabet alphabet = alphabet_starting_with({});
  if (text.size() < min_reordered_bytes) {
    return alphabet;
  }

  const std::vector<std::uint8_t> sample = sample_without_runs(text);
  for (int round = 0; round < round_count && sample.size() > 4; ++round) {
    for (const std::uint8_t byte : Alphabet{alphabet}) {
      move_to_best_place(sample, byte, alphabet);
    }
  }
  return alphabet;
}

}  // namespace coffret::bwt
