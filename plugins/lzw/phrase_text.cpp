#include "lzw/phrase_text.hpp"

#include <algorithm>
#include <bit>
#include <charconv>

namespace coffret::lzw {
namespace {

constexpr std::string_view hex_digits = "0123456789abcdef";

// A backslash and a letter stand for the byte at the same position.
constexpr std::string_view escape_letters = "\"\\nrt";
constexpr std::string_view escaped_bytes = "\"\\\n\r\t";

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
    plugin::fail_dictionary("a backslash must be followed by n, r, t, a quote, a backslash, or x and two hex digits");
  }

  return byte;
}

/// Takes one character. Text in a legacy code page would give other phrases than the same text in UTF-8.
std::string_view take_character(std::string_view& text) {
  const auto leading_ones = [](char byte) -> std::size_t { return std::countl_one(static_cast<std::uint8_t>(byte)); };
  const std::size_t size = leading_ones(text.front());
  if (size == 0) {
    return take(text, 1);
  }

  const std::string_view character = take(text, size);
  if (size < 2 || size > 4 || character.size() < size ||
      !std::all_of(character.begin() + 1, character.end(), [&](char byte) { return leading_ones(byte) == 1; })) {
    plugin::fail_dictionary("the text is not UTF-8; save it as that, or write such bytes as hex escapes");
  }
  return character;
}

}  // namespace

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

std::vector<std::uint8_t> take_quoted(std::string_view& text) {
  if (take(text, 1) != "\"") {
    plugin::fail_dictionary("a phrase must be in double quotes");
  }

  std::vector<std::uint8_t> phrase;
  while (!text.empty()) {
    const std::string_view character = take_character(text);
    if (character == "\"") {
      return phrase;
    }

    if (character == "\\") {
      phrase.push_back(take_escape(text));
    } else {
      phrase.insert(phrase.end(), character.begin(), character.end());
    }
  }

  plugin::fail_dictionary("the closing quote is missing");
}

}  // namespace coffret::lzw
