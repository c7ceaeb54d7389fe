// A prefix code for bytes, and Huffman's way to the best one.
#pragma once

#include "huffman/histogram.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

namespace coffret::huffman {

/// An optimal code this long takes a total weight of Fibonacci(66), over 2^44.
inline constexpr unsigned max_code_bits = 64;

/// The weights of one code add up to less than this.
inline constexpr std::uint64_t weight_limit = std::uint64_t{1} << 56;

struct Leaf {
  std::uint8_t symbol;
  std::uint8_t depth;  ///< the length of its code in bits
};

/// Up to one leaf for each symbol.
class LeafList {
 public:
  void push_back(Leaf leaf) { leaves_[size_++] = leaf; }

  std::size_t size() const { return size_; }
  const Leaf& operator[](std::size_t position) const { return leaves_[position]; }
  const Leaf* begin() const { return leaves_.data(); }
  const Leaf* end() const { return leaves_.data() + size_; }

 private:
  std::array<Leaf, symbol_count> leaves_{};
  std::size_t size_ = 0;
};

/// The code lengths of least total cost for the symbols that have a weight, in the order of the symbols.
/// No length is capped. A lone symbol has length 0. Some weight must be positive, and their sum below weight_limit.
LeafList optimal_lengths(const Histogram& weights);

/// The size in bits of the counted bytes, or nothing if one of them has no leaf.
std::optional<std::uint64_t> cost_bits(const LeafList& leaves, const Histogram& histogram);

/// A binary tree of any shape in which each inner node has both children. It is held as its leaves from the 0 side
/// to the 1 side, whose depths fix the shape. A leaf's position in that order is its rank.
class CodeTree {
 public:
  /// The leaves must be those of such a tree, in order, and no deeper than max_code_bits.
  explicit CodeTree(const LeafList& leaves) : leaves_{leaves} {}

  /// The standard tree for the lengths of a complete code, given in the order of the symbols. It gathers the leaves
  /// of each depth into the largest complete subtrees (huffman.md, "From lengths to a tree").
  static CodeTree from_lengths(const LeafList& lengths);

  /// The optimal code, in which a byte of weight 0 has none. Fails as unsupported if the weights allow no such tree.
  static CodeTree from_weights(std::span<const std::uint64_t, symbol_count> weights);

  const LeafList& leaves() const { return leaves_; }

 private:
  LeafList leaves_;
};

}  // namespace coffret::huffman
