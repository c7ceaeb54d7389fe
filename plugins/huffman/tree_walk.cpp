#include "huffman/tree_walk.hpp"

#include "huffman/bit_stream.hpp"
#include "huffman/symbol_text.hpp"

#include <bitset>
#include <functional>
#include <optional>

namespace coffret::huffman {
namespace {

/// A node of the preorder walk: a leaf's symbol, or nothing for an inner node.
using Step = std::optional<std::uint8_t>;

std::vector<Step> walk(const CodeTree& tree) {
  std::vector<Step> steps;
  std::vector<unsigned> pending_depths{0};

  for (const Leaf& leaf : tree.leaves()) {
    unsigned depth = pending_depths.back();
    pending_depths.pop_back();

    while (depth < leaf.depth) {
      steps.emplace_back(std::nullopt);
      pending_depths.push_back(++depth);
    }

    steps.emplace_back(leaf.symbol);
  }

  return steps;
}

std::string describe_symbol(std::uint8_t symbol) {
  const std::string number = "byte " + std::to_string(symbol);
  const bool is_printable = symbol >= ' ' && symbol <= '~';
  return is_printable ? number + " ('" + static_cast<char>(symbol) + "')" : number;
}

/// Takes steps until they make a whole tree.
CodeTree follow_walk(const std::function<Step()>& next_step) {
  LeafList leaves;
  std::bitset<symbol_count> seen;
  std::vector<std::uint8_t> pending_depths{0};

  while (!pending_depths.empty()) {
    const std::uint8_t depth = pending_depths.back();
    pending_depths.pop_back();

    if (const Step symbol = next_step()) {
      if (seen[*symbol]) {
        plugin::fail_dictionary("the tree has a repeated leaf: " + describe_symbol(*symbol));
      }

      seen.set(*symbol);
      leaves.push_back({*symbol, depth});
    } else {
      if (depth == max_code_bits) {
        plugin::fail_dictionary("the tree is too deep: a code has more than " + std::to_string(depth) + " bits");
      }

      pending_depths.insert(pending_depths.end(), 2, depth + 1);
    }
  }

  return CodeTree{leaves};
}

[[noreturn]] void fail_incomplete() {
  plugin::fail_dictionary("the tree is incomplete: it ends where a node is due");
}

}  // namespace

// A flag for each of the 2n - 1 nodes, and a byte for each of the n leaves.
std::size_t serialized_tree_bytes(const CodeTree& tree) {
  return (10 * tree.leaves().size() - 1 + 7) / 8;
}

CodeTree deserialize_tree(plugin::Input bytes) {
  BitReader in{bytes};

  const auto next_field = [&in](unsigned width_bits) {
    if (in.remaining_bits() < width_bits) {
      fail_incomplete();
    }

    return static_cast<std::uint8_t>(in.read(width_bits));
  };

  CodeTree tree = follow_walk([&] { return next_field(1) == 1 ? Step{next_field(8)} : std::nullopt; });

  if (in.remaining_bits() >= 8 || in.peek() != 0) {
    plugin::fail_dictionary("there is data after the end of the tree");
  }

  return tree;
}

std::vector<std::uint8_t> serialize_tree(const CodeTree& tree) {
  std::vector<std::uint8_t> bytes(serialized_tree_bytes(tree) + overrun_bytes);
  BitWriter out{bytes.data()};

  for (const Step symbol : walk(tree)) {
    out.write(symbol ? 1 : 0, 1);
    if (symbol) {
      out.write(*symbol, 8);
    }
  }

  bytes.resize(out.size_bytes());
  return bytes;
}

bool is_tree_text(std::string_view text) {
  const std::size_t start = text.find_first_not_of(white_space);
  if (start == std::string_view::npos) {
    return true;
  }

  text = text.substr(start, text.find_last_not_of(white_space) + 1 - start);
  const bool is_one_line = text.find_first_of("\r\n") == std::string_view::npos;
  const std::size_t first_leaf = text.find_first_not_of('#');

  if (is_one_line) {
    return text.starts_with('#') || text.starts_with('*');
  }
  return first_leaf > 0 && text[first_leaf] == '*';
}

CodeTree parse_tree_text(std::string_view text) {
  std::size_t offset = text.find_first_not_of(white_space);
  if (offset == std::string_view::npos) {
    plugin::fail_dictionary("the text is empty");
  }

  const auto next_byte = [&] {
    if (offset == text.size()) {
      fail_incomplete();
    }

    return static_cast<std::uint8_t>(text[offset++]);
  };

  // Editors leave line ends and blanks where the text should stop.
  const auto is_at_end = [&] { return text.find_first_not_of(white_space, offset) == std::string_view::npos; };

  CodeTree tree = follow_walk([&] {
    if (is_at_end()) {
      fail_incomplete();
    }

    const std::uint8_t mark = next_byte();
    if (mark != '#' && mark != '*') {
      plugin::fail_dictionary("expected '#' or '*' at offset " + std::to_string(offset - 1) + ", but found " +
                              describe_symbol(mark));
    }

    return mark == '*' ? Step{next_byte()} : std::nullopt;
  });

  if (!is_at_end()) {
    plugin::fail_dictionary("there is text after the end of the tree, at offset " + std::to_string(offset));
  }

  return tree;
}

std::string tree_text(const CodeTree& tree) {
  std::string text;

  for (const Step symbol : walk(tree)) {
    text += symbol ? '*' : '#';
    if (symbol) {
      text += static_cast<char>(*symbol);
    }
  }

  return text;
}

}  // namespace coffret::huffman
