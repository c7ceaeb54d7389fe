// Turns codes that stand one after another back into symbols.
#pragma once

#include "huffman/stream/format.hpp"

#include <array>
#include <cstdint>
#include <functional>
#include <string>

namespace coffret::huffman {

/// Walks down the tree bit by bit. The tree is the dictionary's, until the stream brings one.
class CodeReader {
 public:
  /// `dictionary` is null, or suits the format.
  CodeReader(const StreamFormat& format, const Dictionary* dictionary);

  /// Goes on with the tree that `parse` gives, and returns it. Fails as corrupt if that is bad or does not suit.
  Dictionary take_tree(const std::function<Dictionary()>& parse);

  /// Appends the symbols that these bits complete.
  void read(Code bits, std::string& out);

  /// The bits since the last symbol.
  Code unfinished() const { return unfinished_; }

  /// Whether the stream has brought a tree, and no symbol since.
  bool awaits_first_symbol() const { return awaits_first_symbol_; }

  /// Returns to the root, as after padding.
  void drop_unfinished();

 private:
  /// Below symbol_count, a leaf's symbol. From there on, an inner node.
  using Node = std::uint16_t;
  static constexpr Node root = symbol_count;

  /// Returns the subtree whose first leaf is `next_leaf`, and moves that past its last.
  Node add_subtree(const Leaf*& next_leaf, unsigned depth);
  void build(const CodeTree& tree);

  const StreamFormat& format_;
  std::array<std::array<Node, 2>, symbol_count - 1> children_{};
  std::size_t inner_count_ = 0;

  Node node_ = root;
  Code unfinished_{0, 0};
  bool awaits_first_symbol_ = false;
};

}  // namespace coffret::huffman
