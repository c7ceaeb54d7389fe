// The string of bits that a tree gives each symbol.
#pragma once

#include "huffman/code_tree.hpp"

#include <coffret/plugin.hpp>

#include <array>
#include <optional>
#include <string>

namespace coffret::huffman {

using Code = plugin::PrefixCode;

/// By symbol.
using CodeBook = std::array<std::optional<Code>, symbol_count>;

CodeBook code_book_of(const CodeTree& tree);

/// As 0s and 1s.
std::string digits_of(Code code);

}  // namespace coffret::huffman
