// Where the nodes of a code tree go, whatever shape the picture takes.
#pragma once

#include "analysis/huffman_cost.hpp"

#include <optional>

namespace coffret::cli {

struct TreeNode {
  std::string code;                  ///< the way from the root; its length is the depth
  std::optional<std::uint8_t> byte;  ///< for a leaf
  double share = 0;                  ///< of the input, that passes through here
  double place = 0;                  ///< from 0 to 1 across the leaves, which are evenly spaced
  double parent_place = 0;
};

/// Children come before their parent, and the 0 side first. The histogram is not empty.
std::vector<TreeNode> lay_out_tree(const Histogram& histogram, const HuffmanCost& huffman);

}  // namespace coffret::cli
