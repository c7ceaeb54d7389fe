// Codes each run as a few answers of yes or no (format-spec/bwt.md, "Runs").
//
// "Is its byte the one of rank 1? Of rank 2?" Each question is about one known byte, so the prediction can use what is
// known of that byte as well as of the rank. Then: "Is its length at least 2? At least 4?", and the length's other
// bits. The strong model asks about more ranks, and adds tables to those of the fast one.
#pragma once

#include "bwt/column_coder.hpp"
#include "bwt/number_model.hpp"
#include "bwt/run_history.hpp"

namespace coffret::bwt {

/// The tables are in the order of the contexts in RunModel.
template <Model>
struct Parameters;

template <>
struct Parameters<Model::fast> {
  static constexpr std::uint32_t max_asked_rank = 15;
  static constexpr std::array rank_tables{Table{4, 20}, Table{256 * 4, 40}, Table{256 * 256, 20}, Table{16 * 64, 6}};
  static constexpr std::array width_tables{Table{1, 14}, Table{16 * 256, 24}, Table{16 * 256, 12}};
  static constexpr std::array bit_tables{Table{32 * 8, 8}};
};

template <>
struct Parameters<Model::strong> {
  static constexpr std::uint32_t max_asked_rank = 40;
  static constexpr std::array rank_tables{Table{4, 10},      Table{256 * 4, 20}, Table{256 * 256, 14},
                                          Table{16 * 64, 3}, Table{16 * 32, 5},  Table{4 * 512, 2},
                                          Table{1024, 2},    Table{4 * 64, 2}};
  static constexpr std::array width_tables{Table{1, 10},        Table{16 * 256, 22}, Table{16 * 256, 4},
                                           Table{16 * 1024, 3}, Table{16 * 256, 3},  Table{16 * 512, 3}};
  static constexpr std::array bit_tables{Table{32 * 8, 4}, Table{32 * 8 * 256, 5}, Table{32 * 8 * 64, 4}};
};

template <Model Strength>
class RunModel {
 public:
  template <class Coder>
  [[gnu::always_inline]] Run code(Coder& coder, const Run& run) {
    const std::uint32_t rank = code_rank(coder, run.byte);
    const std::uint8_t byte = history_.order.at(rank);
    const std::uint32_t low_bits = code_width(coder, byte, rank_class_of(rank), run.length);
    const Run coded{byte, code_low_bits(coder, byte, low_bits, run.length)};

    history_.add(coded, rank);
    if constexpr (Strength == Model::strong) {
      popularity_.add(byte);
    }
    return coded;
  }

 private:
  static constexpr std::uint32_t max_asked_rank = Parameters<Strength>::max_asked_rank;

  template <class Coder>
  [[gnu::always_inline]] std::uint32_t code_rank(Coder& coder, std::uint8_t byte) {
    const std::uint32_t previous = history_.order.at(0);
    const std::uint32_t recent_ranks = history_.rank_classes & 63;

#pragma GCC unroll 15
    for (std::uint32_t rank = 1; rank <= max_asked_rank; ++rank) {
      const std::uint8_t candidate = history_.order.at(rank);
      const std::uint32_t coarse = std::min(rank, 4U) - 1;
      const std::uint32_t fine = std::min(rank, 16U) - 1;
      const std::uint32_t pair = previous * 256 + candidate;
      const std::uint32_t lengths =
          (history_.length_classes_by_byte[candidate] & 63) * 8 + (history_.length_classes & 7);

      const std::array contexts{coarse,
                                candidate * 4 + coarse,
                                pair,
                                recent_ranks * 16 + fine,
                                fine * 32 + popularity_.heat_class(candidate),
                                coarse * 512 + lengths,
                                popularity_.pattern(candidate),
                                coarse * 64 + (answers_by_pair_[pair] & 63)};
      const bool is_hit = ranks_.code(coder, contexts, candidate == byte);

      if constexpr (Strength == Model::strong) {
        answers_by_pair_[pair] = static_cast<std::uint8_t>(answers_by_pair_[pair] * 2 + (is_hit ? 1 : 0));
      }
      if (is_hit) {
        return rank;
      }
    }
    return code_far_rank(coder, byte);
  }

  /// Only the first run can have rank 0. It counts as rank 256.
  template <class Coder>
  [[gnu::always_inline]] std::uint32_t code_far_rank(Coder& coder, std::uint8_t byte) {
    std::uint32_t rank = 0;
    if constexpr (std::is_same_v<Coder, RangeEncoder>) {
      rank = (history_.order.rank_of(byte) + 255) % 256 + 1;
    }

    rank = far_ranks_.code(coder, rank - max_asked_rank) + max_asked_rank;
    if (rank > 256) {
      plugin::fail_corrupt("a run's rank is above 256");
    }
    return rank % 256;
  }

  /// Returns how many bits of the length follow its highest one.
  template <class Coder>
  [[gnu::always_inline]] std::uint32_t code_width(Coder& coder, std::uint8_t byte, std::uint32_t rank_class,
                                                  std::uint32_t length) {
    const std::uint32_t own_lengths = history_.length_classes_by_byte[byte];

    std::uint32_t low_bits = 0;
    for (; low_bits < max_low_bits; ++low_bits) {
      const std::uint32_t step = std::min(low_bits, 15U);
      const std::array contexts{0U,
                                step * 256 + byte,
                                step * 256 + (own_lengths & 63) * 4 + rank_class,
                                step * 1024 + popularity_.pattern(byte),
                                step * 256 + (history_.length_classes & 63) * 4 + rank_class,
                                step * 512 + (own_lengths & 511)};
      if (!widths_.code(coder, contexts, length >> low_bits > 1)) {
        break;
      }
    }
    return low_bits;
  }

  template <class Coder>
  [[gnu::always_inline]] std::uint32_t code_low_bits(Coder& coder, std::uint8_t byte, std::uint32_t low_bits,
                                                     std::uint32_t length) {
    std::uint32_t known = 1;
    for (std::uint32_t bit = low_bits; bit-- > 0;) {
      const std::uint32_t place = bit_context(low_bits, known);
      const std::array contexts{place, place * 256 + byte, place * 64 + (history_.length_classes_by_byte[byte] & 63)};
      known = known * 2 + (bits_.code(coder, contexts, (length >> bit & 1) != 0) ? 1 : 0);
    }
    return known;
  }

  RunHistory history_;
  Popularity popularity_;
  std::array<std::uint8_t, 256 * 256> answers_by_pair_{};

  Predictor<Parameters<Strength>::rank_tables> ranks_;
  NumberModel far_ranks_;
  Predictor<Parameters<Strength>::width_tables> widths_;
  Predictor<Parameters<Strength>::bit_tables> bits_;
};

}  // namespace coffret::bwt
