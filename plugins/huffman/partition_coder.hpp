// Codes the symbols of one segment node by node: splits on the way down the tree, merges on the way back up
// (huffman.md, "Coded symbols").
#pragma once

#include "huffman/bit_stream.hpp"
#include "huffman/kernels.hpp"
#include "huffman/partition_tree.hpp"

#include <coffret/plugin.hpp>

#include <cstddef>
#include <cstdint>
#include <memory>

namespace coffret::huffman {

inline constexpr std::size_t max_segment_bytes = std::size_t{32} * 1024;

/// One thread at a time.
class PartitionCoder {
 public:
  explicit PartitionCoder(const Kernels& kernels);
  ~PartitionCoder();

  /// `segment` has up to max_segment_bytes, each of which has a leaf.
  void encode(const PartitionTree& tree, plugin::Input segment, BitWriter& out);

  /// Fills `segment`, which has up to max_segment_bytes.
  void decode(const PartitionTree& tree, BitReader& in, plugin::Output segment);

 private:
  struct Scratch;

  const Kernels& kernels_;
  std::unique_ptr<Scratch> scratch_;
};

}  // namespace coffret::huffman
