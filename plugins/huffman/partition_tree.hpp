// A code tree in the form that the partition coder walks (huffman.md, "Coded symbols").
#pragma once

#include "huffman/code_tree.hpp"
#include "huffman/kernels.hpp"

#include <array>
#include <cstddef>
#include <cstdint>

namespace coffret::huffman {

/// Each complete subtree up to a height of max_packed_bits is one node, a bundle. A leaf is a bundle of height 0.
/// The other nodes are forks.
class PartitionTree {
 public:
  struct Node {
    bool is_fork() const { return one_side_offset != 0; }
    const Node& zero_side() const { return this[1]; }
    const Node& one_side() const { return this[one_side_offset]; }

    std::uint8_t first_rank;        ///< of the leaves below
    std::uint8_t height;            ///< of a bundle
    std::uint16_t one_side_offset;  ///< of a fork, in the preorder array of nodes
  };

  explicit PartitionTree(const CodeTree& tree);

  const Node& root() const { return nodes_[0]; }

  /// By rank, with overrun_bytes to spare.
  const std::uint8_t* symbols() const { return symbols_.data(); }

  /// By symbol.
  const std::uint8_t* ranks() const { return ranks_.data(); }

 private:
  /// Returns the rank after the subtree's last.
  std::size_t add_subtree(const LeafList& leaves, std::size_t first_rank, unsigned depth);

  std::array<Node, 2 * symbol_count - 1> nodes_{};
  std::size_t node_count_ = 0;
  std::array<std::uint8_t, symbol_count + overrun_bytes> symbols_{};
  std::array<std::uint8_t, symbol_count> ranks_{};
};

}  // namespace coffret::huffman
