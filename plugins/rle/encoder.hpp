// Writing a block (rle.md, "Bitstream").
#pragma once

#include "rle/survey.hpp"

namespace coffret::rle {

class Encoder {
 public:
  /// `shared_palette` is the dictionary's, or null.
  Encoder(const plugin::Settings& settings, const Palette* shared_palette);

  static std::size_t bound(std::size_t input_bytes);

  /// `output` has at least the bound.
  std::size_t encode(plugin::Input input, plugin::Output output);

 private:
  std::span<const plugin::Input> sample(plugin::Input input);

  const Kernels& kernels_;
  const Palette* shared_palette_;
  Survey survey_;
  std::vector<plugin::Input> windows_;
};

}  // namespace coffret::rle
