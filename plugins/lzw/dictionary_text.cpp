// The dictionary as people read and edit it: one quoted phrase a line (lzw.md, "Text form").
#include "lzw/dictionary.hpp"

#include <algorithm>
#include <charconv>

namespace coffret::lzw {
namespace {

constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";
constexpr std::string_view hex_digits = "0123456789abcdef";

// A backslash and a letter stand for the byte at the same position.
constexpr std::string_view escape_letters = "\"\\nrt";
constexpr std::string_view escaped_bytes = "\"\\\n\r\t";

std::string quote(plugin::Input phrase) {
  std::string text = "\"";

  for (const std::uint8_t byte : phrase) {
    if (const std::size_t escape = escaped_bytes.find(static_cast<char>(byte)); escape != std::string_view::npos) {
      text += {'\\', escape_letters[escape]};
    } else if (byte < ' ' || byte > '~') {
      text += {'\\', 'x', hex_digits[byte / 16], hex_digits[byte % 16]};
    } else {
      text += static_cast<char>(byte);
    }
  }

  return text + '"';
}

std::string_view take(std::string_view& text, std::size_t count) {
  const std::string_view taken = text.substr(0, count);
  text.remove_prefix(taken.size());
  return taken;
}

/// Takes what follows a backslash.
std::uint8_t take_escape(std::string_view& text) {
  const std::string_view letter = take(text, 1);
  if (const std::size_t escape = escape_letters.find_first_of(letter); escape != std::string_view::npos) {
    return escaped_bytes[escape];
  }

  const std::string_view digits = take(text, 2);
  std::uint8_t byte = 0;
  const auto digit_count = std::from_chars(digits.data(), digits.data() + digits.size(), byte, 16).ptr - digits.data();
  if (letter != "x" || digit_count != 2) {
    plugin::fail_dictionary(R"(a backslash must start \n, \r, \t, \", \\, or \x and two hex digits)");
  }

  return byte;
}

/// Skips blanks, and tells whether anything but a comment follows.
bool skip_to_content(std::string_view& line) {
  take(line, line.find_first_not_of(" \t\r\n"));
  return !line.empty() && line.front() != '#';
}

std::vector<std::uint8_t> unquote(std::string_view line) {
  if (take(line, 1) != "\"") {
    plugin::fail_dictionary("a phrase must be in double quotes");
  }

  std::vector<std::uint8_t> phrase;
  for (std::string_view next = take(line, 1); next != "\""; next = take(line, 1)) {
    if (next.empty()) {
      plugin::fail_dictionary("the closing quote is missing");
    }
    phrase.push_back(next == "\\" ? take_escape(line) : static_cast<std::uint8_t>(next.front()));
  }

  if (skip_to_content(line)) {
    plugin::fail_dictionary("only a comment may follow the phrase");
  }
  if (phrase.size() < 2) {
    plugin::fail_dictionary("a phrase needs at least two bytes");
  }
  return phrase;
}

}  // namespace

Dictionary Dictionary::parse_text(std::string_view text) {
  if (text.starts_with(byte_order_mark)) {
    text.remove_prefix(byte_order_mark.size());
  }

  Dictionary dictionary;
  for (std::size_t line_number = 1; !text.empty(); ++line_number) {
    std::string_view line = take(text, std::min(text.find('\n'), text.size()) + 1);
    if (!skip_to_content(line)) {
      continue;
    }

    try {
      const std::vector<std::uint8_t> phrase = unquote(line);
      Code prefix = phrase.front();
      for (const std::uint8_t byte : std::span{phrase}.subspan(1)) {
        prefix = dictionary.find_or_add({prefix, byte});
      }
    } catch (const plugin::Failure& failure) {
      plugin::fail_dictionary("line " + std::to_string(line_number) + ": " + failure.what());
    }
  }

  dictionary.require_phrases();
  return dictionary;
}

std::string Dictionary::text() const {
  std::string text;

  for (std::uint32_t code = byte_codes; code < presets_.count(); ++code) {
    text += quote(presets_.spelling(static_cast<Code>(code))) + "  # " + std::to_string(code) + '\n';
  }

  return text;
}

}  // namespace coffret::lzw
