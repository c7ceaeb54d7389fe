// What the earlier runs of a column say about the next one (format-spec/bwt.md, "State").
#pragma once

#include <algorithm>

#include "bwt/runs.hpp"

namespace coffret::bwt {

/// 0, 1, 2 and 3 for the ranks 1, 2, 3 to 4, and the rest.
inline std::uint32_t rank_class_of(std::uint32_t rank) {
  constexpr std::array<std::uint8_t, 6> classes{3, 0, 1, 2, 2, 3};
  return classes[std::min(rank, 5U)];
}

/// 0, 1, 2 and so on for the lengths 1, 2, 3, 4 to 7, 8 to 15, and so on up to 7.
inline std::uint32_t length_class_of(std::uint32_t length) {
  return std::min<std::uint32_t>(std::bit_width(length) - (length < 3 ? 1 : 0), 7);
}

/// What both models know. In each history, the latest class is in the lowest bits.
struct RunHistory {
  void add(const Run& run, std::uint32_t rank) {
    order.promote(rank);
    rank_classes = rank_classes << 2 | rank_class_of(rank);
    length_classes = length_classes << 3 | length_class_of(run.length);
    length_classes_by_byte[run.byte] = length_classes_by_byte[run.byte] << 3 | length_class_of(run.length);
  }

  MoveToFront order;
  std::uint32_t rank_classes = 0;
  std::uint32_t length_classes = 0;
  std::array<std::uint32_t, 256> length_classes_by_byte{};
};

/// How often each byte has had a run lately, which only the strong model uses.
class Popularity {
 public:
  /// A bit for each of the ten runs before the last, set if it was of this byte.
  std::uint32_t pattern(std::uint8_t byte) const { return recent_runs(byte) >> 2 & 1023; }

  /// 0 to 18, on a logarithmic scale.
  std::uint32_t heat_class(std::uint8_t byte) const { return heat_classes[heat(byte) >> 4]; }

  void add(std::uint8_t byte) {
    bytes_[byte] = {.heat = heat(byte) + 256, .recent_runs = recent_runs(byte) | 1, .last_run = run_count_};
    ++run_count_;
  }

 private:
  struct Record {
    std::uint32_t heat;
    std::uint32_t recent_runs;
    std::uint32_t last_run;
  };

  /// Heat falls by 1/32 with each run, so it stays below 256 * 32. In units of 2^-16, and 0 at the end.
  static constexpr auto decay = [] {
    std::array<std::uint32_t, 256> factors{65536};
    for (std::size_t age = 1; age < factors.size(); ++age) {
      factors[age] = factors[age - 1] * 31 / 32;
    }
    return factors;
  }();

  /// Two classes for each power of two.
  static constexpr auto heat_classes = [] {
    std::array<std::uint8_t, 513> classes{0, 1};
    for (unsigned value = 2; value < classes.size(); ++value) {
      const unsigned width = std::bit_width(value);
      classes[value] = static_cast<std::uint8_t>(2 * width - 2 + (value >> (width - 2) & 1));
    }
    return classes;
  }();

  std::uint32_t age(std::uint8_t byte) const { return run_count_ - bytes_[byte].last_run; }
  std::uint32_t heat(std::uint8_t byte) const { return bytes_[byte].heat * decay[std::min(age(byte), 255U)] >> 16; }
  std::uint32_t recent_runs(std::uint8_t byte) const { return bytes_[byte].recent_runs << std::min(age(byte), 31U); }

  std::array<Record, 256> bytes_{};
  std::uint32_t run_count_ = 0;
};

}  // namespace coffret::bwt
