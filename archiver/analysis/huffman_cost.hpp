// The optimal prefix code for a histogram, as the huffman plugin makes it, and what it costs.
#pragma once

#include <coffret/codec.hpp>

#include "analysis/histogram.hpp"

namespace coffret::cli {

struct HuffmanCost {
  /// In 0s and 1s, by byte value. Empty for a value that does not occur, and for one that occurs alone.
  std::array<std::string, 256> codes;

  std::uint64_t data_bits = 0;
  std::uint64_t dictionary_bits = 0;  ///< as the plugin serializes it

  std::uint64_t total_bits() const { return data_bits + dictionary_bits; }

  static HuffmanCost of(const Histogram& histogram, const Codec& huffman);
};

}  // namespace coffret::cli
