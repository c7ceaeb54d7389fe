#include "huffman/explanation.hpp"

#include "huffman/block.hpp"
#include "huffman/code_table.hpp"
#include "huffman/table/print.hpp"

#include <algorithm>
#include <numeric>

namespace coffret::huffman {
namespace {

static_assert(chunk_bytes == group_bytes, "blocks and streams build a code for the same stretch");

std::string explain_code(const std::string& name, const CodeTree& tree, const Histogram& counts) {
  std::uint64_t symbols = 0;
  std::uint64_t bits = 0;
  for (const Leaf& leaf : tree.leaves()) {
    symbols += counts[leaf.symbol];
    bits += counts[leaf.symbol] * leaf.depth;
  }

  std::string text = name + " takes " + std::to_string(bits) + " bits against " + std::to_string(8 * symbols) + ".\n";
  if (symbols != std::accumulate(counts.begin(), counts.end(), std::uint64_t{0})) {
    text += "Bytes for which it has no code are not counted.\n";
  }

  return text + '\n' + print_costs(tree, counts);
}

std::string explain_group(plugin::Input group, const Dictionary* dictionary) {
  Histogram counts{};
  count_bytes(group, counts);

  const LeafList lengths = optimal_lengths(counts);
  const SegmentMode mode = choose_mode(group.size(), counts, lengths, dictionary);
  if (dictionary != nullptr && mode == SegmentMode::dictionary) {
    return explain_code("The dictionary's code", dictionary->tree(), counts);
  }

  std::string text;
  if (dictionary != nullptr) {
    const bool has_all = cost_bits(dictionary->tree().leaves(), counts).has_value();
    text += has_all ? "The dictionary is not used: it would save nothing.\n"
                    : "The dictionary is not used: it lacks a code for some of these bytes.\n";
  }

  text += "The code's table takes " + std::to_string(code_table_bits(lengths)) + " bits";
  text += mode == SegmentMode::stored ? ", which leaves no gain, so the bytes are stored as they are.\n" : ".\n";
  return text + explain_code("The optimal code", CodeTree::from_lengths(lengths), counts);
}

std::string explain_chunk(plugin::Input chunk, const StreamFormat& format) {
  const Histogram counts = format.count_symbols(chunk);
  if (counts == Histogram{}) {
    return "Line ends pass through, and there is nothing else to code.\n";
  }

  return explain_code("The code whose tree goes in front", format.code_for(counts).tree(), counts);
}

}  // namespace

std::string explain_encoding(plugin::Input input, const StreamFormat* format, const Dictionary* dictionary) {
  if (input.empty()) {
    return "There is nothing to code.\n";
  }
  if (format != nullptr && dictionary != nullptr) {
    return explain_code("The dictionary's code", dictionary->tree(), format->count_symbols(input));
  }

  const plugin::Input first = input.first(std::min(input.size(), chunk_bytes));
  const std::string scope = first.size() < input.size() ? "Each 128 KiB has its own code. This is the first.\n" : "";
  return scope + (format != nullptr ? explain_chunk(first, *format) : explain_group(first, dictionary));
}

}  // namespace coffret::huffman
