#include "huffman/stream/inline_tree.hpp"

#include "huffman/symbol_text.hpp"

namespace coffret::huffman {
namespace {

/// Of a tree with every symbol: two bytes for each leaf, and one for each inner node.
constexpr std::size_t max_tree_text_bytes = 3 * symbol_count - 1;

constexpr std::size_t escape_bytes = std::string_view{"\\x00"}.size();

}  // namespace

std::string inline_tree(const Dictionary& tree) {
  std::string text;
  for (const char character : tree.text()) {
    const auto byte = static_cast<std::uint8_t>(character);
    text += is_graphic(byte) && character != '\\' ? std::string{character} : "\\x" + hex_of(byte);
  }

  return text;
}

bool InlineTreeReader::accept(std::uint8_t byte) {
  const auto character = static_cast<char>(byte);
  if (!is_open()) {
    text_.clear();
    open_nodes_ = 1;
  }

  if (white_space.find(character) != std::string_view::npos) {
    return true;
  }
  if (is_symbol_due_) {
    return is_graphic(byte) && accept_symbol(character);
  }
  if (character != '#' && character != '*') {
    return false;
  }

  if (text_.size() >= max_tree_text_bytes) {
    plugin::fail_corrupt("the stream carries a bad tree: it has more leaves than there are symbols");
  }

  text_ += character;
  is_symbol_due_ = character == '*';
  open_nodes_ += is_symbol_due_ ? 0 : 1;
  return true;
}

bool InlineTreeReader::accept_symbol(char byte) {
  spelling_ += byte;
  if (spelling_.starts_with('\\') && spelling_.size() < escape_bytes) {
    return spelling_.size() != 2 || byte == 'x';
  }

  const std::optional<std::uint8_t> symbol = parse_symbol(spelling_);
  spelling_.clear();
  if (!symbol) {
    return false;
  }

  text_ += static_cast<char>(*symbol);
  is_symbol_due_ = false;
  --open_nodes_;
  return true;
}

}  // namespace coffret::huffman
