// A tree as its preorder walk, in bits and in text (huffman.md, "Dictionary").
#pragma once

#include "huffman/code_tree.hpp"

#include <coffret/plugin.hpp>

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace coffret::huffman {

std::size_t serialized_tree_bytes(const CodeTree& tree);
std::vector<std::uint8_t> serialize_tree(const CodeTree& tree);

/// Fails as a bad dictionary.
CodeTree deserialize_tree(plugin::Input bytes);

std::string tree_text(const CodeTree& tree);

/// Fails as a bad dictionary.
CodeTree parse_tree_text(std::string_view text);

/// Rather than a table. That can start with # or * too, as a comment or as its first symbol, but has more lines.
bool is_tree_text(std::string_view text);

}  // namespace coffret::huffman
