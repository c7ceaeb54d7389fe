// The codes as text, five bits to a character (huffman-streams.md, "armor").
#include "huffman/stream/bit_groups.hpp"
#include "huffman/stream/byte_stream.hpp"
#include "huffman/stream/code_reader.hpp"
#include "huffman/stream/format.hpp"
#include "huffman/stream/inline_tree.hpp"
#include "huffman/symbol_text.hpp"

#include <array>
#include <stdexcept>

namespace coffret::huffman {
namespace {

constexpr int group_bits = 5;
constexpr std::string_view armor_alphabet = "A BCDEFGHIJKLMNOPQRSTUVWXYZ',-.?";
static_assert(armor_alphabet.size() == 1 << group_bits);

/// By length: the bits that fill a group without completing a code.
using Paddings = std::array<std::uint64_t, group_bits>;

bool is_unfinished_code(Code bits, const Dictionary& tree) {
  for (const Leaf& leaf : tree.tree().leaves()) {
    const std::optional<Code> code = tree.prefix_code(leaf.symbol);
    if (code && code->length > bits.length && code->bits >> (code->length - bits.length) == bits.bits) {
      return true;
    }
  }

  return false;
}

/// Zeros if they are safe. Else, if it can be helped, not a last bit of 1, with which the group could be a space.
std::uint64_t choose_padding(int length, const Dictionary& tree) {
  if (is_unfinished_code({0, length}, tree)) {
    return 0;
  }

  const std::uint64_t count = std::uint64_t{1} << length;
  for (const std::uint64_t last_bit : {0, 1}) {
    for (std::uint64_t step = 0; step < count; ++step) {
      const std::uint64_t bits = (count / 2 + step) % count;
      if (bits % 2 == last_bit && is_unfinished_code({bits, length}, tree)) {
        return bits;
      }
    }
  }

  throw std::logic_error{"a code of five bits starts with an unfinished code of each shorter length"};
}

/// All zeros for no tree.
Paddings paddings_of(const Dictionary* tree) {
  Paddings paddings{};
  for (int length = 1; tree != nullptr && length < group_bits; ++length) {
    paddings[length] = choose_padding(length, *tree);
  }

  return paddings;
}

class ArmorWriter final : public CodeWriter {
 public:
  explicit ArmorWriter(const Dictionary* dictionary) : paddings_{paddings_of(dictionary)} {}

  void write_tree(const Dictionary& tree, std::string& out) override {
    end_line(out);
    out += inline_tree(tree);
    paddings_ = paddings_of(&tree);
  }

  void write_code(Code code, std::string& out) override {
    groups_.append(code, [&out](unsigned group) { out += armor_alphabet[group]; });
  }

  void end_line(std::string& out) override {
    const int length = groups_.missing_bits();
    write_code({paddings_[length], length}, out);
  }

  void finish(std::string_view /*line_end*/, std::string& out) override { end_line(out); }

 private:
  Paddings paddings_;
  BitGroups<group_bits> groups_;
};

class ArmorDecoder final : public TextStream {
 public:
  explicit ArmorDecoder(const Dictionary* dictionary)
      : codes_{armor_format, dictionary}, paddings_{paddings_of(dictionary)} {}

 private:
  bool accept(std::uint8_t byte, std::string& out) override {
    if (tree_.is_open() || byte == '#') {
      return accept_in_tree(byte);
    }

    if (is_line_end(byte)) {
      drop_padding();
      out += static_cast<char>(byte);
      return true;
    }

    const std::size_t group = armor_alphabet.find(static_cast<char>(byte));
    if (group != std::string_view::npos) {
      codes_.read({group, group_bits}, out);
    }
    return group != std::string_view::npos;
  }

  bool accept_in_tree(std::uint8_t byte) {
    drop_padding();

    const bool is_accepted = tree_.accept(byte);
    if (!tree_.is_open()) {
      const Dictionary tree = codes_.take_tree([this] { return tree_.parse(); });
      paddings_ = paddings_of(&tree);
    }

    return is_accepted;
  }

  void drop_padding() {
    const Code rest = codes_.unfinished();
    if (rest.length >= group_bits || rest.bits != paddings_[rest.length]) {
      plugin::fail_corrupt("the armor stops inside a code at " + cursor().place() +
                           ": it was cut, trimmed or rewrapped, or encoded with another dictionary");
    }

    codes_.drop_unfinished();
  }

  void meet_stray_character() override {
    // An editor that saves the text may add a byte-order mark.
    if (cursor().character() != "\ufeff") {
      plugin::fail_corrupt(cursor().describe() +
                           (tree_.is_open() ? " has no place in a tree" : " is not a character of the armor"));
    }
  }

  void end_text(std::string& /*out*/) override {
    if (tree_.is_open() || codes_.awaits_first_symbol()) {
      plugin::fail_corrupt("the stream is truncated: it ends before the first symbol of its tree");
    }

    drop_padding();
  }

  CodeReader codes_;
  InlineTreeReader tree_;
  Paddings paddings_;
};

}  // namespace

const StreamFormat armor_format{
    .name = "armor",
    .min_longest_bits = group_bits,
    .passes_line_ends = true,
    .make_writer = make_as<CodeWriter, ArmorWriter>,
    .make_decoder = make_as<plugin::Stream, ArmorDecoder>,
};

}  // namespace coffret::huffman
