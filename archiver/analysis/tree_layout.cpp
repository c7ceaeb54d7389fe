#include "analysis/tree_layout.hpp"

#include <algorithm>

namespace coffret::cli {

std::vector<TreeNode> lay_out_tree(const Histogram& histogram, const HuffmanCost& huffman) {
  std::vector<std::uint8_t> leaves = histogram.by_frequency();
  std::sort(leaves.begin(), leaves.end(),
            [&](std::uint8_t left, std::uint8_t right) { return huffman.codes[left] < huffman.codes[right]; });

  std::vector<TreeNode> nodes;
  std::vector<std::size_t> awaiting_sibling;

  for (std::size_t rank = 0; rank < leaves.size(); ++rank) {
    const std::uint8_t byte = leaves[rank];
    const double place = (static_cast<double>(rank) + 0.5) / static_cast<double>(leaves.size());
    nodes.push_back({huffman.codes[byte], byte, histogram.share_of(byte), place});

    // A node on the 1 side completes its parent.
    while (nodes.back().code.ends_with('1') && !awaiting_sibling.empty()) {
      TreeNode& zero = nodes[awaiting_sibling.back()];
      TreeNode& one = nodes.back();
      awaiting_sibling.pop_back();

      zero.parent_place = one.parent_place = (zero.place + one.place) / 2;
      nodes.push_back(
          {one.code.substr(0, one.code.size() - 1), std::nullopt, zero.share + one.share, one.parent_place});
    }
    awaiting_sibling.push_back(nodes.size() - 1);
  }
  return nodes;
}

}  // namespace coffret::cli
