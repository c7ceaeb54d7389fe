// Codes each run as a few answers of yes or no (format-spec/bwt.md, "Runs").
#pragma once

#include "bwt/column_coder.hpp"
#include "bwt/number_model.hpp"
#include "bwt/runs.hpp"

namespace coffret::bwt {

inline constexpr std::array rank_tables{Table{16 * 64, 4}, Table{256 * 4, 24}, Table{65536, 16}, Table{16 * 256, 6}};
inline constexpr std::array byte_tables{Table{256, 48}, Table{65536, 24}};
inline constexpr std::array width_tables{Table{32 * 256, 6}, Table{32 * 256, 24}, Table{32 * 256, 6}};
inline constexpr std::array length_tables{Table{32 * 8, 6}};

template <Model Strength>
class RunModel {
 public:
  template <class Coder>
  [[gnu::always_inline]] Run code(Coder& coder, const Run& run) {
    const std::uint32_t rank = code_rank(coder, run.byte);
    const std::uint8_t byte = recent_.at(rank);
    const std::uint32_t rank_class = std::min<std::uint32_t>(std::bit_width(rank - 1), 3);
    recent_.promote(rank);
    ranks_ = ranks_ << 2 | rank_class;

    std::uint32_t low_bits = 0;
    while (low_bits < 30 && widths_.code(coder,
                                         {low_bits * 256 + (byte_lengths_[byte] & 63) * 4 + rank_class,
                                          low_bits * 256 + byte, low_bits * 256 + (lengths_ & 63) * 4 + rank_class},
                                         run.length >> low_bits > 1)) {
      ++low_bits;
    }

    std::uint32_t length = 1;
    for (std::uint32_t bit = low_bits; bit-- > 0;) {
      const std::uint32_t context = low_bits * 8 + (length < 8 ? length : 0);
      length = length * 2 + (length_bits_.code(coder, {context}, (run.length >> bit & 1) != 0) ? 1 : 0);
    }

    lengths_ = lengths_ << 2 | std::min(low_bits, 3U);
    byte_lengths_[byte] = byte_lengths_[byte] << 3 | std::min(low_bits, 7U);
    return {byte, length};
  }

 private:
  template <class Coder>
  [[gnu::always_inline]] std::uint32_t code_rank(Coder& coder, std::uint8_t byte) {
    const std::uint32_t previous = recent_.at(0);

    for (std::uint32_t rank = 1; rank < 16; ++rank) {
      const std::uint32_t candidate = recent_.at(rank);
      const bool is_hit = candidates_.code(coder,
                                           {rank * 64 + (ranks_ & 63), candidate * 4 + std::min(rank, 3U),
                                            previous * 256 + candidate, rank * 256 + (answers_[candidate] & 255)},
                                           candidate == byte);
      answers_[candidate] = answers_[candidate] * 2 + (is_hit ? 1 : 0);
      if (is_hit) {
        return rank;
      }
    }

    std::uint32_t known = 1;
    for (std::uint32_t bit = 8; bit-- > 0;) {
      known = known * 2 + (byte_bits_.code(coder, {known, previous * 256 + known}, (byte >> bit & 1) != 0) ? 1 : 0);
    }
    return recent_.rank_of(static_cast<std::uint8_t>(known));
  }

  MoveToFront recent_;
  std::uint32_t ranks_ = 0;
  std::uint32_t lengths_ = 0;
  std::array<std::uint32_t, 256> answers_{};
  std::array<std::uint32_t, 256> byte_lengths_{};

  Predictor<rank_tables> candidates_;
  Predictor<byte_tables> byte_bits_;
  Predictor<width_tables> widths_;
  Predictor<length_tables> length_bits_;
};

}  // namespace coffret::bwt
