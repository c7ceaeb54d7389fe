#include "huffman/partition_tree.hpp"

namespace coffret::huffman {
namespace {

/// Whether the subtree whose first leaf lies `height` below its root is a bundle. The search stays inside the
/// subtree, since fewer than 2^height leaves of that depth cannot fill it.
bool is_bundle(const Leaf* first, unsigned height) {
  if (height > max_packed_bits) {
    return false;
  }

  unsigned count = 1;
  while (count < (1U << height) && first[count].depth == first->depth) {
    ++count;
  }

  return count == (1U << height);
}

}  // namespace

PartitionTree::PartitionTree(const CodeTree& tree) {
  const LeafList& leaves = tree.leaves();

  for (std::size_t rank = 0; rank < leaves.size(); ++rank) {
    symbols_[rank] = leaves[rank].symbol;
    ranks_[leaves[rank].symbol] = static_cast<std::uint8_t>(rank);
  }

  add_subtree(leaves, 0, 0);
}

std::size_t PartitionTree::add_subtree(const LeafList& leaves, std::size_t first_rank, unsigned depth) {
  const std::size_t position = node_count_++;
  Node& node = nodes_[position];
  node.first_rank = static_cast<std::uint8_t>(first_rank);

  const unsigned height = leaves[first_rank].depth - depth;
  if (is_bundle(&leaves[first_rank], height)) {
    node.height = static_cast<std::uint8_t>(height);
    return first_rank + (std::size_t{1} << height);
  }

  const std::size_t pivot = add_subtree(leaves, first_rank, depth + 1);
  node.one_side_offset = static_cast<std::uint16_t>(node_count_ - position);
  return add_subtree(leaves, pivot, depth + 1);
}

}  // namespace coffret::huffman
