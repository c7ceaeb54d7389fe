// A code as a table for people, which import_table reads again.
#pragma once

#include "huffman/code_tree.hpp"
#include "huffman/histogram.hpp"

#include <string>

namespace coffret::huffman {

/// Each symbol with its code, the shortest first.
std::string print_codes(const CodeTree& tree);

/// Each counted symbol that has a code, with the bits that it takes in all, the most frequent first.
std::string print_costs(const CodeTree& tree, const Histogram& counts);

}  // namespace coffret::huffman
