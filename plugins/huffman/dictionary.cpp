#include "huffman/dictionary.hpp"

#include "huffman/histogram.hpp"
#include "huffman/table/import.hpp"
#include "huffman/table/print.hpp"
#include "huffman/tree_walk.hpp"

namespace coffret::huffman {

Dictionary Dictionary::train(const plugin::Settings& /*settings*/, std::span<const plugin::Input> samples,
                             std::size_t max_bytes) {
  Histogram histogram{};
  for (const plugin::Input sample : samples) {
    count_bytes(sample, histogram);
  }

  if (histogram == Histogram{}) {
    throw plugin::Failure{COFFRET_PLUGIN_UNSUPPORTED, "the samples hold no bytes to learn from"};
  }

  const CodeTree tree = CodeTree::from_weights(histogram);
  if (const std::size_t needed_bytes = serialized_tree_bytes(tree); needed_bytes > max_bytes) {
    throw plugin::Failure{COFFRET_PLUGIN_UNSUPPORTED, "the tree needs " + std::to_string(needed_bytes) +
                                                          " bytes, but the limit is " + std::to_string(max_bytes)};
  }

  return Dictionary{tree};
}

Dictionary Dictionary::from_weights(std::span<const std::uint64_t, symbol_count> weights) {
  return Dictionary{CodeTree::from_weights(weights)};
}

Dictionary Dictionary::deserialize(plugin::Input bytes) {
  return Dictionary{deserialize_tree(bytes)};
}

std::vector<std::uint8_t> Dictionary::serialize() const {
  return serialize_tree(tree_);
}

Dictionary Dictionary::parse_text(std::string_view text) {
  return Dictionary{is_tree_text(text) ? parse_tree_text(text) : import_table(text)};
}

std::string Dictionary::text() const {
  return tree_text(tree_);
}

std::string Dictionary::table() const {
  return print_codes(tree_);
}

}  // namespace coffret::huffman
