// Codes a number from 1 to 2^31 - 1 as its width in unary, and then its bits (format-spec/bwt.md, "Numbers").
#pragma once

#include <bit>

#include "bwt/predictor.hpp"

namespace coffret::bwt {

/// The most bits that follow a number's highest one.
inline constexpr std::uint32_t max_low_bits = 30;

/// Below 32 * 8. Each of the first three low bits depends on the bits before it, `known`; the others share a context.
inline std::uint32_t bit_context(std::uint32_t low_bits, std::uint32_t known) {
  return low_bits * 8 + (known < 8 ? known : 0);
}

class NumberModel {
 public:
  template <class Coder>
  [[gnu::always_inline]] std::uint32_t code(Coder& coder, std::uint32_t number) {
    std::uint32_t low_bits = 0;
    while (low_bits < max_low_bits && widths_.code(coder, std::array{low_bits}, number >> low_bits > 1)) {
      ++low_bits;
    }

    std::uint32_t known = 1;
    for (std::uint32_t bit = low_bits; bit-- > 0;) {
      const std::array contexts{bit_context(low_bits, known)};
      known = known * 2 + (bits_.code(coder, contexts, (number >> bit & 1) != 0) ? 1 : 0);
    }
    return known;
  }

 private:
  static constexpr std::array width_tables{Table{max_low_bits, 56}};
  static constexpr std::array bit_tables{Table{32 * 8, 16}};

  Predictor<width_tables> widths_;
  Predictor<bit_tables> bits_;
};

}  // namespace coffret::bwt
