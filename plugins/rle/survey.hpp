// Choosing a palette from samples: a few windows of one block, or all of a dictionary's training data.
#pragma once

#include "rle/palette.hpp"

namespace coffret::rle {

/// Lets a survey try every width.
inline constexpr std::size_t any_width = 0;

/// The codec's one option.
inline constexpr std::array width_words{"auto", "1", "2", "4", "8"};

/// Keeps its memory from one block to the next. One thread at a time.
class Survey {
 public:
  explicit Survey(const plugin::Settings& settings);

  /// The width whose runs save most, or the one that the options demand, and the values that run most often.
  Palette best_palette(std::span<const plugin::Input> samples);

  /// Whether `shared` has a width that the options allow, and codes the samples no worse than `own` with its values.
  bool favours(const Palette& shared, const Palette& own, std::span<const plugin::Input> samples) const;

 private:
  bool allows(std::size_t width_bytes) const { return demanded_width_ == any_width || demanded_width_ == width_bytes; }
  std::size_t saved_bytes(const Palette& palette, std::span<const plugin::Input> samples) const;
  void add_commonest_values(Palette& palette, std::span<const plugin::Input> samples);

  const Kernels& kernels_;
  std::size_t demanded_width_;
  std::vector<Element> run_values_;
};

}  // namespace coffret::rle
