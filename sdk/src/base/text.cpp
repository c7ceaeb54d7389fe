#include <coffret/text.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <optional>

namespace coffret {
namespace {

struct Character {
  char32_t code_point;
  std::size_t size_bytes;
};

/// The character at the start of `text`, if that is well-formed UTF-8.
std::optional<Character> first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) {
    return Character{lead, 1};
  }

  const std::size_t size = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < size) {
    return std::nullopt;
  }

  char32_t code_point = lead & (0x7FU >> size);
  for (const char next : text.substr(1, size - 1)) {
    if ((next & 0xC0) != 0x80) {
      return std::nullopt;
    }
    code_point = code_point << 6 | static_cast<char32_t>(next & 0x3F);
  }

  const bool overlong = (size == 3 && code_point < 0x800) || (size == 4 && code_point < 0x10000);
  const bool surrogate = code_point >= 0xD800 && code_point <= 0xDFFF;
  if (overlong || surrogate || code_point > 0x10FFFF) {
    return std::nullopt;
  }
  return Character{code_point, size};
}

/// Control characters, line and paragraph separators, and the marks that reorder text.
bool terminal_acts_on(char32_t code_point) {
  const auto within = [code_point](char32_t first, char32_t last) { return code_point >= first && code_point <= last; };
  return code_point < 0x20 || within(0x7F, 0x9F) || code_point == 0x061C || within(0x200E, 0x200F) ||
         within(0x2028, 0x202E) || within(0x2066, 0x2069);
}

/// Without an early exit, the loop becomes vector code.
bool is_plain_ascii(std::string_view text) {
  unsigned char has_other = 0;
  for (const char byte : text) {
    has_other |= byte < ' ' || byte > '~' || byte == '\\' ? 1 : 0;
  }
  return has_other == 0;
}

std::string escape(char byte) {
  switch (byte) {
    case '\\':
      return "\\\\";
    case '\n':
      return "\\n";
    case '\r':
      return "\\r";
    case '\t':
      return "\\t";
    default:
      return fmt::format("\\x{:02x}", static_cast<unsigned char>(byte));
  }
}

}  // namespace

std::string printable(std::string_view name) {
  if (is_plain_ascii(name)) {
    return std::string{name};
  }

  std::string shown;
  while (!name.empty()) {
    const auto character = first_character(name);
    if (character && character->code_point != '\\' && !terminal_acts_on(character->code_point)) {
      shown += name.substr(0, character->size_bytes);
      name.remove_prefix(character->size_bytes);
    } else {
      shown += escape(name.front());
      name.remove_prefix(1);
    }
  }
  return shown;
}

bool is_valid_utf8(std::string_view text) {
  while (!text.empty()) {
    const auto character = first_character(text);
    if (!character) {
      return false;
    }
    text.remove_prefix(character->size_bytes);
  }
  return true;
}

}  // namespace coffret
