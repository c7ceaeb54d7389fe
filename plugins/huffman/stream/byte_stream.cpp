#include "huffman/stream/byte_stream.hpp"

#include "huffman/symbol_text.hpp"

namespace coffret::huffman {
namespace {

constexpr std::size_t flush_bytes = std::size_t{64} * 1024;

}  // namespace

void TextCursor::advance(std::uint8_t byte) {
  if (continues_with(byte)) {
    --missing_bytes_;
  } else {
    if (character_.starts_with('\n')) {
      ++line_;
      column_ = 0;
    }

    ++column_;
    character_.clear();
    missing_bytes_ = character_bytes(byte) - 1;
  }

  character_ += static_cast<char>(byte);
}

std::string TextCursor::place() const {
  return "line " + std::to_string(line_) + ", column " + std::to_string(column_);
}

std::string TextCursor::describe() const {
  return describe_character(character_) + " at " + place();
}

void ByteStream::write(plugin::Input input, const plugin::Sink& sink) {
  for (const std::uint8_t byte : input) {
    take(byte, output_);
    if (output_.size() >= flush_bytes) {
      flush(sink);
    }
  }

  flush(sink);
}

void ByteStream::finish(const plugin::Sink& sink) {
  end(output_);
  flush(sink);
}

void ByteStream::flush(const plugin::Sink& sink) {
  if (!output_.empty()) {
    sink.write(output_);
    output_.clear();
  }
}

void TextStream::take(std::uint8_t byte, std::string& out) {
  if (is_in_stray_character_ && !cursor_.continues_with(byte)) {
    is_in_stray_character_ = false;
    meet_stray_character();
  }

  cursor_.advance(byte);
  is_in_stray_character_ = is_in_stray_character_ || !accept(byte, out);

  if (is_in_stray_character_ && cursor_.is_whole()) {
    is_in_stray_character_ = false;
    meet_stray_character();
  }
}

void TextStream::end(std::string& out) {
  if (is_in_stray_character_) {
    meet_stray_character();
  }

  end_text(out);
}

}  // namespace coffret::huffman
