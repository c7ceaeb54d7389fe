// Makes a tree from a table of symbols with their weights or their codes (huffman-streams.md, "Tables").
#pragma once

#include "huffman/code_tree.hpp"

#include <string_view>

namespace coffret::huffman {

/// Codes are kept as they are, and weights get an optimal code. Fails as a bad dictionary.
CodeTree import_table(std::string_view text);

}  // namespace coffret::huffman
