// Predicts a bit by logistic regression (format-spec/bwt.md, "Predictors").
//
// Each table has one weight for each value of its context. The weights that apply add up to the log odds of a 1, and
// afterwards each moves by a share of the error. A weight starts at 0, which is no opinion, so a large table does no
// harm while the small ones learn.
#pragma once

#include <algorithm>

#include "bwt/range_coder.hpp"

namespace coffret::bwt {

struct Table {
  std::uint32_t context_count;

  /// How far a weight moves for the largest error, in 1/256 of a bit of log odds.
  std::int32_t rate;
};

/// Log odds are looked up in steps of 1/64 of a bit, up to 16 bits either way.
inline constexpr std::int32_t max_odds_steps = 1023;

inline constexpr auto probabilities = [] {
  constexpr std::uint64_t one = std::uint64_t{1} << 32;
  constexpr std::uint64_t step = 4248701965;  // 2^(-1/64) of `one`

  std::array<std::uint16_t, 2 * max_odds_steps + 2> table{};
  std::uint64_t odds_against = one;
  for (std::size_t steps = 0; steps <= max_odds_steps; ++steps) {
    const std::uint64_t probability = (one << probability_bits) / (one + odds_against);
    table[max_odds_steps + 1 + steps] = static_cast<std::uint16_t>(probability);
    table[max_odds_steps - steps] = static_cast<std::uint16_t>((1 << probability_bits) - probability);
    odds_against = odds_against * step >> 32;
  }
  return table;
}();

/// `Tables` is an array of Table.
template <const auto& Tables>
class Predictor {
 public:
  /// There is a context for each table. Any more are ignored, and the compiler does not work them out.
  template <class Coder, std::size_t Count>
  [[gnu::always_inline]] bool code(Coder& coder, const std::array<std::uint32_t, Count>& contexts, bool bit) {
    static_assert(Count >= Tables.size());
    return code(coder, contexts, bit, std::make_index_sequence<Tables.size()>{});
  }

 private:
  static constexpr auto table_starts = [] {
    std::array<std::size_t, Tables.size() + 1> starts{};
    for (std::size_t table = 0; table < Tables.size(); ++table) {
      starts[table + 1] = starts[table] + Tables[table].context_count;
    }
    return starts;
  }();

  template <class Coder, std::size_t... Used>
  [[gnu::always_inline]] bool code(Coder& coder, const auto& contexts, bool bit, std::index_sequence<Used...>) {
    const std::array weights{&weights_[table_starts[Used] + contexts[Used]]...};
    const auto log_odds = static_cast<std::int32_t>((*weights[Used] + ...));
    const std::int32_t steps = std::clamp(log_odds >> 18, -max_odds_steps - 1, max_odds_steps);
    const std::int32_t probability = probabilities[steps + max_odds_steps + 1];

    bit = coder.code(probability, bit);

    const std::int32_t error = (bit ? 1 << probability_bits : 0) - probability;
    ((*weights[Used] += error * Tables[Used].rate), ...);
    return bit;
  }

  /// Signed numbers in units of 2^-24 of a bit, which wrap around rather than overflow.
  std::array<std::uint32_t, table_starts.back()> weights_{};
};

}  // namespace coffret::bwt
