#include "huffman/code_tree.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

namespace coffret::huffman {
namespace {

/// A weight above its symbol's eight bits.
using WeightedSymbol = std::uint64_t;

/// A stable radix sort. A comparison sort of so few spends its time on mispredicted branches.
void sort_by_weight(std::span<WeightedSymbol> items) {
  constexpr unsigned digit_bits = 6;
  constexpr unsigned digit_count = 1U << digit_bits;

  const WeightedSymbol heaviest = *std::max_element(items.begin(), items.end());
  std::array<WeightedSymbol, symbol_count> sorted;

  for (unsigned shift = 8; shift < 64 && (heaviest >> shift) != 0; shift += digit_bits) {
    std::array<unsigned, digit_count> places{};
    for (const WeightedSymbol item : items) {
      ++places[(item >> shift) % digit_count];
    }

    std::exclusive_scan(places.begin(), places.end(), places.begin(), 0U);
    for (const WeightedSymbol item : items) {
      sorted[places[(item >> shift) % digit_count]++] = item;
    }

    std::copy_n(sorted.begin(), items.size(), items.begin());
  }
}

/// Huffman's algorithm on two queues: the sorted leaves, and the inner nodes, which arise in order of weight.
/// Returns the depth of each symbol.
std::array<std::uint8_t, symbol_count> huffman_depths(std::span<const WeightedSymbol> leaves) {
  constexpr std::uint64_t none = std::numeric_limits<std::uint64_t>::max();
  const std::size_t inner_count = leaves.size() - 1;

  std::array<std::uint64_t, symbol_count> inner_weights;
  std::array<std::uint8_t, symbol_count> inner_parents;
  std::array<std::uint8_t, symbol_count + 1> leaf_parents;
  std::size_t next_leaf = 0;
  std::size_t next_inner = 0;

  // Both heads get the parent; the one that stays gets another later. Ties go to the leaf, for the shallowest tree.
  const auto take_lightest = [&](std::size_t parent) {
    const std::uint64_t leaf_weight = next_leaf < leaves.size() ? leaves[next_leaf] >> 8 : none;
    const std::uint64_t inner_weight = inner_weights[next_inner];
    const std::size_t leaves_taken = leaf_weight <= inner_weight ? 1 : 0;

    leaf_parents[next_leaf] = static_cast<std::uint8_t>(parent);
    inner_parents[next_inner] = static_cast<std::uint8_t>(parent);
    next_leaf += leaves_taken;
    next_inner += 1 - leaves_taken;
    return std::min(leaf_weight, inner_weight);
  };

  for (std::size_t inner = 0; inner < inner_count; ++inner) {
    inner_weights[inner] = none;
    const std::uint64_t lightest = take_lightest(inner);
    inner_weights[inner] = lightest + take_lightest(inner);
  }

  std::array<std::uint8_t, symbol_count> inner_depths{};
  for (std::size_t inner = inner_count - 1; inner-- > 0;) {
    inner_depths[inner] = inner_depths[inner_parents[inner]] + 1;
  }

  std::array<std::uint8_t, symbol_count> depths{};
  for (std::size_t leaf = 0; leaf < leaves.size(); ++leaf) {
    depths[leaves[leaf] & 0xff] = inner_depths[leaf_parents[leaf]] + 1;
  }

  return depths;
}

}  // namespace

LeafList optimal_lengths(const Histogram& weights) {
  std::array<WeightedSymbol, symbol_count> items;
  std::array<std::uint8_t, symbol_count> symbols;
  std::size_t count = 0;

  for (std::size_t symbol = 0; symbol < symbol_count; ++symbol) {
    items[count] = (weights[symbol] << 8) | symbol;
    symbols[count] = static_cast<std::uint8_t>(symbol);
    count += weights[symbol] != 0 ? 1 : 0;
  }

  std::array<std::uint8_t, symbol_count> depths{};
  if (count > 1) {
    sort_by_weight({items.data(), count});
    depths = huffman_depths({items.data(), count});
  }

  LeafList lengths;
  for (const std::uint8_t symbol : std::span{symbols.data(), count}) {
    lengths.push_back({symbol, depths[symbol]});
  }

  return lengths;
}

std::optional<std::uint64_t> cost_bits(const LeafList& leaves, const Histogram& histogram) {
  std::uint64_t coded_bytes = 0;
  std::uint64_t bits = 0;

  for (const Leaf& leaf : leaves) {
    coded_bytes += histogram[leaf.symbol];
    bits += histogram[leaf.symbol] * leaf.depth;
  }

  if (coded_bytes != std::accumulate(histogram.begin(), histogram.end(), std::uint64_t{0})) {
    return std::nullopt;
  }

  return bits;
}

CodeTree CodeTree::from_lengths(const LeafList& lengths) {
  constexpr unsigned max_height = 8;

  std::array<unsigned, max_code_bits + max_height + 1> counts{};
  for (const Leaf& leaf : lengths) {
    ++counts[leaf.depth];
  }

  // Filled from the back, which leaves `next` at the first leaf of each length.
  std::array<Leaf, symbol_count> by_length;
  auto next = counts;
  std::partial_sum(next.begin(), next.end(), next.begin());
  for (std::size_t position = lengths.size(); position-- > 0;) {
    by_length[--next[lengths[position].depth]] = lengths[position];
  }

  // Each set bit of a count is one complete subtree. With the shallowest roots first, each starts on its boundary.
  LeafList leaves;
  for (unsigned root_depth = 0; leaves.size() < lengths.size(); ++root_depth) {
    for (unsigned height = 0; height <= max_height; ++height) {
      const unsigned length = root_depth + height;

      for (unsigned missing = counts[length] & (1U << height); missing > 0; --missing) {
        leaves.push_back(by_length[next[length]++]);
      }
    }
  }

  return CodeTree{leaves};
}

CodeTree CodeTree::from_weights(std::span<const std::uint64_t, symbol_count> weights) {
  Histogram histogram;
  std::copy(weights.begin(), weights.end(), histogram.begin());

  std::uint64_t total = 0;
  for (const std::uint64_t weight : weights) {
    total += std::min(weight, weight_limit);
  }

  if (total == 0 || total >= weight_limit) {
    throw plugin::Failure{COFFRET_PLUGIN_UNSUPPORTED,
                          total == 0 ? "no symbol has a weight above 0" : "the weights add up to 2^56 or more"};
  }

  const LeafList lengths = optimal_lengths(histogram);
  for (const Leaf& leaf : lengths) {
    if (leaf.depth > max_code_bits) {
      throw plugin::Failure{COFFRET_PLUGIN_UNSUPPORTED,
                            "the tree is too deep: these weights give a code of more than 64 bits"};
    }
  }

  return from_lengths(lengths);
}

}  // namespace coffret::huffman
