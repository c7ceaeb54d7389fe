// What the streams share: they take one byte at a time, so no split of the input can change their output.
#pragma once

#include <coffret/plugin.hpp>

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace coffret::huffman {

/// The latest character of a text, and where it stands. A byte that is not UTF-8 counts as a character.
class TextCursor {
 public:
  void advance(std::uint8_t byte);

  /// Whether `byte` would belong to the latest character.
  bool continues_with(std::uint8_t byte) const { return !is_whole() && (byte & 0xc0) == 0x80; }
  bool is_whole() const { return missing_bytes_ == 0; }

  std::string_view character() const { return character_; }

  /// "line 2, column 5"
  std::string place() const;

  /// "'e' at line 2, column 5"
  std::string describe() const;

 private:
  std::string character_;
  std::size_t missing_bytes_ = 0;
  std::uint64_t line_ = 1;
  std::uint64_t column_ = 0;
};

class ByteStream : public plugin::Stream {
 public:
  void write(plugin::Input input, const plugin::Sink& sink) final;
  void finish(const plugin::Sink& sink) final;

 protected:
  virtual void take(std::uint8_t byte, std::string& out) = 0;
  virtual void end(std::string& out) = 0;

 private:
  void flush(const plugin::Sink& sink);

  std::string output_;
};

/// A stream whose input is text, and which can therefore name the whole character that it does not accept.
class TextStream : public ByteStream {
 protected:
  /// False for a byte that has no place here. The rest of its character is then withheld.
  virtual bool accept(std::uint8_t byte, std::string& out) = 0;

  /// The cursor is on a character that was not accepted. Fails, or returns to pass over it.
  virtual void meet_stray_character() = 0;

  virtual void end_text(std::string& out) = 0;

  const TextCursor& cursor() const { return cursor_; }

 private:
  void take(std::uint8_t byte, std::string& out) final;
  void end(std::string& out) final;

  TextCursor cursor_;
  bool is_in_stray_character_ = false;
};

}  // namespace coffret::huffman
