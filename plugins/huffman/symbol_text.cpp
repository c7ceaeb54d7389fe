#include "huffman/symbol_text.hpp"

#include <array>
#include <charconv>
#include <cstdio>

namespace coffret::huffman {
namespace {

struct Spelling {
  std::string_view text;
  char symbol;
};

/// A symbol's first spelling is the one that is written.
constexpr auto spellings = std::to_array<Spelling>({
    {"space", ' '},
    {"espace", ' '},
    {"sp", ' '},
    {"␣", ' '},
    {"tab", '\t'},
    {"\\t", '\t'},
    {"lf", '\n'},
    {"newline", '\n'},
    {"\\n", '\n'},
    {"\r\n", '\n'},
    {"cr", '\r'},
    {"\\r", '\r'},
    {"comma", ','},
    {"semicolon", ';'},
    {"quote", '"'},
    {"apostrophe", '\''},
    {"\\\\", '\\'},
});

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lowered{text};
  for (char& letter : lowered) {
    if (letter >= 'A' && letter <= 'Z') {
      letter += 'a' - 'A';
    }
  }

  return lowered;
}

std::string hex_of(std::uint8_t byte) {
  constexpr std::string_view digits = "0123456789abcdef";
  return {digits[byte / 16], digits[byte % 16]};
}

std::optional<std::uint8_t> parse_hex(std::string_view digits) {
  std::uint8_t byte = 0;
  const char* end = digits.data() + digits.size();
  const bool is_hex = digits.size() == 2 && std::from_chars(digits.data(), end, byte, 16).ptr == end;
  return is_hex ? std::optional{byte} : std::nullopt;
}

std::string symbol_name(std::uint8_t symbol) {
  if (is_graphic(symbol)) {
    return {static_cast<char>(symbol)};
  }

  for (const Spelling& spelling : spellings) {
    if (spelling.symbol == static_cast<char>(symbol)) {
      return std::string{spelling.text};
    }
  }

  return "0x" + hex_of(symbol);
}

std::optional<std::uint8_t> parse_symbol(std::string_view text) {
  if (text.size() >= 3 && text.starts_with('\'') && text.ends_with('\'')) {
    text = text.substr(1, text.size() - 2);
  }

  // A lone byte above 127 is a letter of some code page, which the data need not share.
  if (text.size() == 1 && code_point_of(text)) {
    return static_cast<std::uint8_t>(text[0]);
  }

  const std::string word = lower_case(text);
  for (const Spelling& spelling : spellings) {
    if (spelling.text == word) {
      return static_cast<std::uint8_t>(spelling.symbol);
    }
  }

  return word.starts_with("0x") || word.starts_with("\\x") ? parse_hex(text.substr(2)) : std::nullopt;
}

std::size_t character_bytes(std::uint8_t first_byte) {
  if (first_byte < 0xc2 || first_byte > 0xf4) {
    return 1;
  }

  return first_byte < 0xe0 ? 2 : first_byte < 0xf0 ? 3 : 4;
}

std::optional<char32_t> code_point_of(std::string_view bytes) {
  if (bytes.empty() || bytes.size() != character_bytes(static_cast<std::uint8_t>(bytes[0]))) {
    return std::nullopt;
  }

  char32_t code_point = static_cast<std::uint8_t>(bytes[0]);
  if (bytes.size() == 1) {
    return code_point < 0x80 ? std::optional{code_point} : std::nullopt;
  }

  code_point &= 0x7fU >> bytes.size();
  for (const char next : bytes.substr(1)) {
    if ((next & 0xc0) != 0x80) {
      return std::nullopt;
    }
    code_point = (code_point << 6) | static_cast<char32_t>(next & 0x3f);
  }

  constexpr std::array<char32_t, 5> lowest_by_size{0, 0, 0x80, 0x800, 0x10000};
  const bool is_surrogate = code_point >= 0xd800 && code_point <= 0xdfff;
  const bool is_valid = code_point >= lowest_by_size[bytes.size()] && code_point <= 0x10ffff && !is_surrogate;
  return is_valid ? std::optional{code_point} : std::nullopt;
}

std::string describe_character(std::string_view bytes) {
  const auto first_byte = static_cast<std::uint8_t>(bytes.at(0));
  const char32_t code_point = code_point_of(bytes).value_or(0);

  switch (code_point) {
    case ' ':
      return "a space";
    case '\t':
      return "a tab";
    case '\n':
      return "a line feed";
    case '\r':
      return "a carriage return";
    case 0xa0:
      return "a no-break space (U+00A0)";
    case 0xfeff:
      return "a byte-order mark (U+FEFF)";
    default:
      break;
  }

  if (code_point >= 0x80) {
    std::array<char, 16> number;
    std::snprintf(number.data(), number.size(), "U+%04X", static_cast<unsigned>(code_point));
    return "'" + std::string{bytes} + "' (" + number.data() + ")";
  }

  return is_graphic(first_byte) ? "'" + std::string{bytes} + "'" : "the byte 0x" + hex_of(first_byte);
}

}  // namespace coffret::huffman
