// The codes as the digits 0 and 1 (huffman-streams.md, "bits").
#include "huffman/stream/byte_stream.hpp"
#include "huffman/stream/code_reader.hpp"
#include "huffman/stream/format.hpp"
#include "huffman/stream/inline_tree.hpp"
#include "huffman/symbol_text.hpp"

namespace coffret::huffman {
namespace {

/// A line end after the last digit is part of the data only where no code could stand for it.
bool last_line_end_is_data(const Dictionary* dictionary) {
  return dictionary != nullptr && !dictionary->prefix_code('\n');
}

class BitsWriter final : public CodeWriter {
 public:
  explicit BitsWriter(const Dictionary* dictionary) : last_line_end_is_data_{last_line_end_is_data(dictionary)} {}

  void write_tree(const Dictionary& tree, std::string& out) override {
    out += has_digits_ ? "\n" : "";
    out += inline_tree(tree) + '\n';
  }

  void write_code(Code code, std::string& out) override {
    out += digits_of(code);
    has_digits_ = true;
  }

  void finish(std::string_view line_end, std::string& out) override {
    out += has_digits_ && !last_line_end_is_data_ ? "\n" : line_end;
  }

 private:
  bool last_line_end_is_data_;
  bool has_digits_ = false;
};

class BitsDecoder final : public TextStream {
 public:
  explicit BitsDecoder(const Dictionary* dictionary)
      : codes_{bits_format, dictionary}, last_line_end_is_data_{last_line_end_is_data(dictionary)} {}

 private:
  bool accept(std::uint8_t byte, std::string& out) override {
    if (tree_.is_open() || byte == '#') {
      return accept_in_tree(byte);
    }

    if (byte == '0' || byte == '1') {
      codes_.read({byte == '1' ? 1U : 0U, 1}, out);
      line_end_ = "";
      follows_return_ = false;
      return true;
    }

    if (byte == '\n' && line_end_.empty()) {
      line_end_ = follows_return_ ? "\r\n" : "\n";
    }
    follows_return_ = byte == '\r';
    return white_space.find(static_cast<char>(byte)) != std::string_view::npos;
  }

  bool accept_in_tree(std::uint8_t byte) {
    if (codes_.unfinished().length != 0 || codes_.awaits_first_symbol()) {
      plugin::fail_corrupt("a tree starts at " + cursor().place() + ", where a code is unfinished");
    }

    const bool is_accepted = tree_.accept(byte);
    if (!tree_.is_open()) {
      codes_.take_tree([this] { return tree_.parse(); });
      last_line_end_is_data_ = false;
    }

    return is_accepted;
  }

  void meet_stray_character() override {
    // Web pages and editors add these: two kinds of no-break space, and the byte-order mark.
    const std::string_view stray = cursor().character();
    if (stray != "\u00a0" && stray != "\u202f" && stray != "\ufeff") {
      plugin::fail_corrupt(cursor().describe() + (tree_.is_open() ? " has no place in a tree" : " is not 0 or 1"));
    }
  }

  void end_text(std::string& out) override {
    if (tree_.is_open() || codes_.awaits_first_symbol()) {
      plugin::fail_corrupt("the stream is truncated: it ends before the first symbol of its tree");
    }
    if (codes_.unfinished().length != 0) {
      plugin::fail_corrupt("the stream is truncated: it ends inside a code, after " + digits_of(codes_.unfinished()));
    }

    out += last_line_end_is_data_ ? line_end_ : "";
  }

  CodeReader codes_;
  InlineTreeReader tree_;
  bool last_line_end_is_data_;
  bool follows_return_ = false;
  std::string_view line_end_;  ///< the first since the latest digit
};

}  // namespace

const StreamFormat bits_format{
    .name = "bits",
    .min_longest_bits = 1,
    .passes_line_ends = false,
    .make_writer = make_as<CodeWriter, BitsWriter>,
    .make_decoder = make_as<plugin::Stream, BitsDecoder>,
};

}  // namespace coffret::huffman
