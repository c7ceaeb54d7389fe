// A tree as the two text formats carry it: the text form, in characters that survive being pasted.
#pragma once

#include "huffman/dictionary.hpp"
#include "huffman/tree_walk.hpp"

#include <cstddef>
#include <cstdint>
#include <string>

namespace coffret::huffman {

std::string inline_tree(const Dictionary& tree);

/// Gathers one such tree after another.
class InlineTreeReader {
 public:
  /// Whether a tree has started and not ended.
  bool is_open() const { return open_nodes_ > 0; }

  /// Starts a tree if none is open. False if the byte cannot stand here.
  bool accept(std::uint8_t byte);

  /// Of the tree that has just ended.
  Dictionary parse() const { return Dictionary{parse_tree_text(text_)}; }

 private:
  bool accept_symbol(char byte);

  std::string text_;
  std::size_t open_nodes_ = 0;
  bool is_symbol_due_ = false;
  std::string spelling_;  ///< of the symbol that is due, so far
};

}  // namespace coffret::huffman
