#include "huffman/stream/code_reader.hpp"

namespace coffret::huffman {

CodeReader::CodeReader(const StreamFormat& format, const Dictionary* dictionary) : format_{format} {
  if (dictionary != nullptr) {
    build(dictionary->tree());
  }
}

Dictionary CodeReader::take_tree(const std::function<Dictionary()>& parse) {
  try {
    Dictionary tree = parse();
    if (!format_.suits(tree.tree())) {
      plugin::fail_corrupt("its codes are too short for " + std::string{format_.name});
    }

    build(tree.tree());
    awaits_first_symbol_ = true;
    return tree;
  } catch (const plugin::Failure& failure) {
    plugin::fail_corrupt(std::string{"the stream carries a bad tree: "} + failure.what());
  }
}

void CodeReader::read(Code bits, std::string& out) {
  if (inner_count_ == 0) {
    throw plugin::Failure{COFFRET_PLUGIN_UNSUPPORTED,
                          "the stream carries no tree, so it needs the dictionary that it was encoded with"};
  }

  for (int position = bits.length - 1; position >= 0; --position) {
    const std::uint64_t bit = (bits.bits >> position) & 1;
    node_ = children_[node_ - root][bit];
    unfinished_ = {(unfinished_.bits << 1) | bit, unfinished_.length + 1};

    if (node_ < root) {
      out += static_cast<char>(node_);
      awaits_first_symbol_ = false;
      drop_unfinished();
    }
  }
}

void CodeReader::drop_unfinished() {
  node_ = root;
  unfinished_ = {0, 0};
}

CodeReader::Node CodeReader::add_subtree(const Leaf*& next_leaf, unsigned depth) {
  if (next_leaf->depth == depth) {
    return (next_leaf++)->symbol;
  }

  const std::size_t position = inner_count_++;
  for (Node& child : children_[position]) {
    child = add_subtree(next_leaf, depth + 1);
  }

  return static_cast<Node>(root + position);
}

void CodeReader::build(const CodeTree& tree) {
  const Leaf* next_leaf = tree.leaves().begin();
  inner_count_ = 0;
  add_subtree(next_leaf, 0);
}

}  // namespace coffret::huffman
