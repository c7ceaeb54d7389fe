// A block as a row of segments, and the choice of a code for each (huffman.md, "Block").
#pragma once

#include "huffman/bit_stream.hpp"
#include "huffman/dictionary.hpp"
#include "huffman/kernels.hpp"
#include "huffman/partition_coder.hpp"

#include <coffret/plugin.hpp>

#include <cstddef>

namespace coffret::huffman {

/// One thread at a time.
class BlockCoder {
 public:
  /// `dictionary` is null, or outlives the coder.
  BlockCoder(const Kernels& kernels, const Dictionary* dictionary) : segment_coder_{kernels}, dictionary_{dictionary} {}

  static std::size_t bound(std::size_t input_bytes);

  /// `output` has at least bound() bytes. Returns the number written.
  std::size_t encode(plugin::Input input, plugin::Output output);

  /// Fills `output`, or fails as corrupt.
  void decode(plugin::Input input, plugin::Output output);

 private:
  void encode_group(plugin::Input group, BitWriter& out);

  PartitionCoder segment_coder_;
  const Dictionary* dictionary_;
};

}  // namespace coffret::huffman
