#include "huffman/stream/encoder.hpp"

#include "huffman/stream/byte_stream.hpp"
#include "huffman/symbol_text.hpp"

#include <optional>
#include <vector>

namespace coffret::huffman {
namespace {

/// False if the byte needs a code and has none. `tree` may be null.
bool write_symbol(std::uint8_t byte, const Dictionary* tree, const StreamFormat& format, CodeWriter& writer,
                  std::string& out) {
  if (format.passes_line_ends && is_line_end(byte)) {
    writer.end_line(out);
    out += static_cast<char>(byte);
    return true;
  }

  const std::optional<Code> code = tree != nullptr ? tree->prefix_code(byte) : std::nullopt;
  if (code) {
    writer.write_code(*code, out);
  }

  return code.has_value();
}

/// Gathers a chunk, and sends its tree in front of it.
class OwnTreeEncoder final : public ByteStream {
 public:
  explicit OwnTreeEncoder(const StreamFormat& format) : format_{format}, writer_{format.make_writer(nullptr)} {}

 private:
  void take(std::uint8_t byte, std::string& out) override {
    chunk_.push_back(byte);
    if (chunk_.size() == chunk_bytes) {
      write_chunk(out);
    }
  }

  void end(std::string& out) override {
    write_chunk(out);
    writer_->finish("", out);
  }

  void write_chunk(std::string& out) {
    std::unique_ptr<Dictionary> tree;
    if (const Histogram counts = format_.count_symbols(chunk_); counts != Histogram{}) {
      tree = std::make_unique<Dictionary>(format_.code_for(counts));
      writer_->write_tree(*tree, out);
    }

    for (const std::uint8_t byte : chunk_) {
      write_symbol(byte, tree.get(), format_, *writer_, out);
    }
    chunk_.clear();
  }

  const StreamFormat& format_;
  std::unique_ptr<CodeWriter> writer_;
  std::vector<std::uint8_t> chunk_;
};

/// Codes each byte as it comes. `echo` and editors end a text with a line end, so there one needs no code.
class DictionaryEncoder final : public TextStream {
 public:
  DictionaryEncoder(const StreamFormat& format, const Dictionary& dictionary)
      : format_{format}, dictionary_{dictionary}, writer_{format.make_writer(&dictionary)} {}

 private:
  bool accept(std::uint8_t byte, std::string& out) override {
    if (line_end_ == "\r" && byte == '\n') {
      line_end_ += '\n';
      return true;
    }
    if (!line_end_.empty()) {
      fail_without_code(line_end_start_);
    }

    if (write_symbol(byte, &dictionary_, format_, *writer_, out)) {
      return true;
    }

    if (is_line_end(byte) && !has_code('\n')) {
      line_end_ += static_cast<char>(byte);
      line_end_start_ = cursor();
    }
    return !line_end_.empty();
  }

  void meet_stray_character() override { fail_without_code(cursor()); }

  void end_text(std::string& out) override {
    if (line_end_ == "\r") {
      fail_without_code(line_end_start_);
    }

    writer_->finish(line_end_, out);
  }

  bool has_code(char symbol) const { return dictionary_.prefix_code(static_cast<std::uint8_t>(symbol)).has_value(); }

  [[noreturn]] void fail_without_code(const TextCursor& culprit) const {
    std::string cause = "the dictionary has no code for " + culprit.describe();

    const char first = culprit.character().front();
    if (first >= 'a' && first <= 'z' && has_code(static_cast<char>(first - 'a' + 'A'))) {
      cause += "; it has one for the capital";
    } else if (line_end_.ends_with('\n')) {
      cause += "; only the last line may end without one";
    }

    throw plugin::Failure{COFFRET_PLUGIN_UNSUPPORTED, cause};
  }

  const StreamFormat& format_;
  const Dictionary& dictionary_;
  std::unique_ptr<CodeWriter> writer_;
  std::string line_end_;  ///< without a code, and so held until the input ends
  TextCursor line_end_start_;
};

}  // namespace

std::unique_ptr<plugin::Stream> make_encoder(const StreamFormat& format, const Dictionary* dictionary) {
  if (dictionary == nullptr) {
    return std::make_unique<OwnTreeEncoder>(format);
  }

  return std::make_unique<DictionaryEncoder>(format, *dictionary);
}

}  // namespace coffret::huffman
