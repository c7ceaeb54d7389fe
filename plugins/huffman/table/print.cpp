#include "huffman/table/print.hpp"

#include "huffman/code_book.hpp"
#include "huffman/symbol_text.hpp"

#include <algorithm>
#include <initializer_list>
#include <vector>

namespace coffret::huffman {
namespace {

/// Wide enough for each name and title, and for the count of a mebibyte's bits.
constexpr std::size_t column_width = 8;

/// The symbol on the left, the numbers on the right of their columns, and last the code.
std::string print_line(std::string line, std::initializer_list<std::string> numbers, const std::string& code) {
  line.resize(column_width, ' ');
  for (const std::string& number : numbers) {
    line += std::string(column_width - std::min(number.size(), column_width - 1), ' ') + number;
  }

  return line + (code.empty() ? "" : "  ") + code + '\n';
}

std::string digits_for(const CodeBook& codes, Leaf leaf) {
  return digits_of(codes[leaf.symbol].value_or(Code{}));
}

std::vector<Leaf> shortest_first(const CodeTree& tree) {
  std::vector<Leaf> leaves{tree.leaves().begin(), tree.leaves().end()};
  std::stable_sort(leaves.begin(), leaves.end(), [](Leaf left, Leaf right) { return left.depth < right.depth; });
  return leaves;
}

}  // namespace

std::string print_codes(const CodeTree& tree) {
  const CodeBook codes = code_book_of(tree);
  std::string table = print_line("symbol", {"length"}, "code");
  for (const Leaf leaf : shortest_first(tree)) {
    table += print_line(symbol_name(leaf.symbol), {std::to_string(leaf.depth)}, digits_for(codes, leaf));
  }

  return table;
}

std::string print_costs(const CodeTree& tree, const Histogram& counts) {
  std::vector<Leaf> leaves = shortest_first(tree);
  std::erase_if(leaves, [&](Leaf leaf) { return counts[leaf.symbol] == 0; });
  std::stable_sort(leaves.begin(), leaves.end(),
                   [&](Leaf left, Leaf right) { return counts[left.symbol] > counts[right.symbol]; });

  const CodeBook codes = code_book_of(tree);
  std::string table = print_line("symbol", {"count", "length", "bits"}, "code");
  for (const Leaf leaf : leaves) {
    const std::uint64_t count = counts[leaf.symbol];
    table += print_line(symbol_name(leaf.symbol),
                        {std::to_string(count), std::to_string(leaf.depth), std::to_string(count * leaf.depth)},
                        digits_for(codes, leaf));
  }

  return table;
}

}  // namespace coffret::huffman
