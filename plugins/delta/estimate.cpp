#include "delta/estimate.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

namespace coffret::delta {
namespace {

using Histogram = std::array<std::uint32_t, 256>;

// A small sample looks more orderly than its source. These make up for that: a charge for each value that occurs, and
// a further one if it occurs only once, which hints at others that were missed.
constexpr Cost value_cost = 3 * one_bit / 4;
constexpr Cost lone_value_cost = 5 * one_bit / 4;

constexpr std::size_t min_match_bytes = 4;

// These are low on purpose: a compressor sees far more than the sample, and so finds longer matches.
constexpr Cost match_cost = 10 * one_bit;
constexpr Cost repeated_distance_cost = 6 * one_bit;

constexpr unsigned hash_bits = 12;
constexpr std::size_t min_part_bytes = 512;
constexpr std::size_t max_part_count = 16;

/// The base-2 logarithm of a positive number. Each squaring of the mantissa yields one more bit.
constexpr Cost logarithm(std::uint64_t number) {
  const auto whole = static_cast<unsigned>(std::bit_width(number)) - 1;
  std::uint64_t mantissa = (number << 30) >> whole;
  Cost result = whole * one_bit;

  for (Cost bit = one_bit / 2; bit > 0; bit /= 2) {
    mantissa = mantissa * mantissa >> 30;
    if (mantissa >> 31 != 0) {
      mantissa /= 2;
      result += bit;
    }
  }
  return result;
}

Cost count_times_logarithm(std::uint32_t count) {
  static constexpr auto known = [] {
    std::array<std::uint32_t, 1024> products{};
    for (std::uint32_t number = 1; number < products.size(); ++number) {
      products[number] = static_cast<std::uint32_t>(number * logarithm(number));
    }
    return products;
  }();
  return count < known.size() ? known[count] : count * logarithm(count);
}

Cost histogram_cost(const Histogram& counts, std::size_t total) {
  Cost saved = 0;
  Cost charges = 0;
  for (const std::uint32_t count : counts) {
    saved += count_times_logarithm(count);
    charges += (count != 0 ? value_cost : 0) + (count == 1 ? lone_value_cost : 0);
  }

  const Cost cost = count_times_logarithm(static_cast<std::uint32_t>(total)) - saved + charges;
  return std::min(cost, 8 * one_bit * total);
}

/// A quick, greedy LZ77 parser that only counts.
class MatchCounter {
 public:
  explicit MatchCounter(plugin::Input data) : data_{data} {}

  /// Parts come in order, do not overlap, and may match earlier ones.
  void parse(std::size_t begin, std::size_t end) {
    for (std::size_t position = std::max(begin, distance_); position + min_match_bytes <= end;) {
      if (!find_match(position)) {
        ++literals_[data_[position++]];
        ++literal_count_;
        continue;
      }

      position += min_match_bytes;
      while (position < end && data_[position] == data_[position - distance_]) {
        ++position;
      }
    }
  }

  /// Where a sample has many matches, a compressor's longer memory also turns some of its literals into matches.
  Cost cost(std::size_t parsed_bytes) const {
    const Cost literals_cost = histogram_cost(literals_, literal_count_);
    return matches_cost_ + literals_cost - literals_cost * (parsed_bytes - literal_count_) / parsed_bytes / 4;
  }

 private:
  std::uint32_t word_at(std::size_t position) const {
    const std::uint8_t* bytes = data_.data() + position;
    return std::uint32_t{bytes[0]} | std::uint32_t{bytes[1]} << 8 | std::uint32_t{bytes[2]} << 16 |
           std::uint32_t{bytes[3]} << 24;
  }

  bool find_match(std::size_t position) {
    const std::uint32_t word = word_at(position);
    const std::size_t candidate =
        std::exchange(last_seen_[word * 0x9e3779b1U >> (32 - hash_bits)], static_cast<std::uint32_t>(position));

    if (word == word_at(position - distance_)) {
      matches_cost_ += repeated_distance_cost;
      return true;
    }

    if (word == word_at(candidate)) {
      matches_cost_ += match_cost;
      distance_ = position - candidate;
      return true;
    }
    return false;
  }

  plugin::Input data_;
  std::array<std::uint32_t, 1U << hash_bits> last_seen_{};
  std::size_t distance_ = 1;
  Histogram literals_{};
  std::size_t literal_count_ = 0;
  Cost matches_cost_ = 0;
};

}  // namespace

Cost entropy_cost(plugin::Input bytes) {
  Histogram counts{};
  for (const std::uint8_t byte : bytes) {
    ++counts[byte];
  }
  return histogram_cost(counts, bytes.size());
}

Cost matching_cost_per_kib(plugin::Input data, std::size_t sample_bytes) {
  sample_bytes = std::min(sample_bytes, data.size());
  const std::size_t part_count = std::clamp<std::size_t>(sample_bytes / min_part_bytes, 1, max_part_count);
  const std::size_t part_bytes = sample_bytes / part_count;
  const std::size_t share_bytes = data.size() / part_count;
  MatchCounter counter{data};

  for (std::size_t part = 0; part < part_count; ++part) {
    const std::size_t begin = part * share_bytes + (share_bytes - part_bytes) / 2;
    counter.parse(begin, begin + part_bytes);
  }
  return counter.cost(part_bytes * part_count) * 1024 / (part_bytes * part_count);
}

}  // namespace coffret::delta
