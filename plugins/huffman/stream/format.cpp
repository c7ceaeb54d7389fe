#include "huffman/stream/format.hpp"

#include "huffman/stream/encoder.hpp"

#include <algorithm>

namespace coffret::huffman {

bool StreamFormat::suits(const CodeTree& tree) const {
  const LeafList& leaves = tree.leaves();
  return std::any_of(leaves.begin(), leaves.end(), [this](Leaf leaf) { return leaf.depth >= min_longest_bits; });
}

Histogram StreamFormat::count_symbols(plugin::Input input) const {
  Histogram counts{};
  count_bytes(input, counts);

  if (passes_line_ends) {
    counts['\r'] = 0;
    counts['\n'] = 0;
  }

  return counts;
}

Dictionary StreamFormat::code_for(const Histogram& counts) const {
  const CodeTree optimal = CodeTree::from_lengths(optimal_lengths(counts));
  if (suits(optimal)) {
    return Dictionary{optimal};
  }

  // The rarest symbol gives up half of its place to a chain of unused ones. So shallow a tree leaves plenty of those.
  const Leaf* rarest = std::min_element(optimal.leaves().begin(), optimal.leaves().end(), [&](Leaf left, Leaf right) {
    return counts[left.symbol] < counts[right.symbol];
  });

  std::uint8_t next_unused = 'a';
  const auto unused_symbol = [&] {
    while (counts[next_unused] != 0) {
      ++next_unused;
    }
    return next_unused++;
  };

  LeafList leaves;
  for (const Leaf& leaf : optimal.leaves()) {
    Leaf last = leaf;
    while (&leaf == rarest && last.depth < min_longest_bits) {
      ++last.depth;
      leaves.push_back(last);
      last.symbol = unused_symbol();
    }
    leaves.push_back(last);
  }

  return Dictionary{CodeTree{leaves}};
}

std::unique_ptr<plugin::Stream> open_stream(const StreamFormat& format, const Dictionary* dictionary,
                                            plugin::Direction direction) {
  if (dictionary != nullptr && !format.suits(dictionary->tree())) {
    const std::string cause = dictionary->tree().leaves().size() == 1
                                  ? "the code of its only symbol has no bits"
                                  : "it has no code of " + std::to_string(format.min_longest_bits) +
                                        " bits or more, so padding would read as a symbol";
    throw plugin::Failure{COFFRET_PLUGIN_UNSUPPORTED,
                          "this dictionary cannot be used for " + std::string{format.name} + ": " + cause};
  }

  return direction == plugin::Direction::encode ? make_encoder(format, dictionary) : format.make_decoder(dictionary);
}

}  // namespace coffret::huffman
