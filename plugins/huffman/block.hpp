// A block as a row of segments, and the choice of a code for each (huffman.md, "Block").
#pragma once

#include "huffman/bit_stream.hpp"
#include "huffman/code_table.hpp"
#include "huffman/dictionary.hpp"
#include "huffman/kernels.hpp"
#include "huffman/partition_coder.hpp"

#include <coffret/plugin.hpp>

#include <cstddef>

namespace coffret::huffman {

/// The segments for which the encoder builds one code. An optimal code of n bits takes a total weight of
/// Fibonacci(n + 2), and Fibonacci(27) is 196,418. So none is longer than 24 bits, and a table can hold any.
inline constexpr std::size_t group_bytes = std::size_t{128} * 1024;
static_assert(group_bytes % max_segment_bytes == 0 && group_bytes < 196'418 && max_table_code_bits >= 24);

enum class SegmentMode { stored = 0, new_table = 1, same_table = 2, dictionary = 3 };

/// For a group with these optimal lengths: the smallest; of equals, the quickest to decode.
SegmentMode choose_mode(std::size_t size_bytes, const Histogram& histogram, const LeafList& lengths,
                        const Dictionary* dictionary);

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
