// The dictionary's text form (zstd.md, "Text form").
#include "zstd/dictionary.hpp"

#include <charconv>
#include <sstream>

namespace coffret::zstd {
namespace {

constexpr std::string_view header_keyword = "header";
constexpr std::string_view content_keyword = "content";
constexpr std::size_t line_break_column = 100;

std::string hex_escape(std::uint8_t byte) {
  constexpr std::string_view digits = "0123456789abcdef";
  return {'\\', 'x', digits[byte >> 4], digits[byte & 15]};
}

std::string readable_escape(std::uint8_t byte) {
  if (byte == '\n') {
    return "\\n";
  }
  if (byte == '"' || byte == '\\') {
    return {'\\', static_cast<char>(byte)};
  }
  return byte >= ' ' && byte <= '~' ? std::string(1, static_cast<char>(byte)) : hex_escape(byte);
}

std::string quoted_lines(std::string_view keyword, plugin::Input bytes, std::string (*escape)(std::uint8_t)) {
  std::string text;
  std::string line;
  for (const std::uint8_t& byte : bytes) {
    line += escape(byte);
    if (line.ends_with("\\n") || line.size() >= line_break_column || &byte == &bytes.back()) {
      text.append(keyword).append(" \"").append(line).append("\"\n");
      line.clear();
    }
  }
  return text;
}

[[noreturn]] void fail_line(std::size_t line_number, const std::string& cause) {
  plugin::fail_dictionary("line " + std::to_string(line_number) + ": " + cause);
}

/// Removes the first character or escape from `text`, which is not empty.
std::uint8_t take_byte(std::string_view& text, std::size_t line_number) {
  auto byte = static_cast<std::uint8_t>(text[0]);
  std::size_t length = 1;

  if (text.starts_with("\\n") || text.starts_with("\\\"") || text.starts_with("\\\\")) {
    byte = text[1] == 'n' ? '\n' : text[1];
    length = 2;
  } else if (byte == '\\') {
    length = 4;
    if (!text.starts_with("\\x") || text.size() < length ||
        std::from_chars(text.data() + 2, text.data() + length, byte, 16).ptr != text.data() + length) {
      fail_line(line_number, "a backslash must be followed by n, a quote, a backslash, or x and two hex digits");
    }
  }

  text.remove_prefix(length);
  return byte;
}

void append_quoted(std::string_view text, std::size_t line_number, std::vector<std::uint8_t>& bytes) {
  text = text.substr(0, text.find_last_not_of(" \t\r") + 1);
  if (text.size() < 2 || text.front() != '"' || text.back() != '"') {
    fail_line(line_number, "expected a string in double quotes");
  }

  text = text.substr(1, text.size() - 2);
  while (!text.empty()) {
    bytes.push_back(take_byte(text, line_number));
  }
}

}  // namespace

std::string Dictionary::text() const {
  const plugin::Input bytes{bytes_};
  return quoted_lines(header_keyword, bytes.first(content_offset_).subspan(magic.size()), hex_escape) +
         quoted_lines(content_keyword, bytes.subspan(content_offset_), readable_escape);
}

Dictionary Dictionary::parse_text(std::string_view text) {
  std::vector<std::uint8_t> bytes{magic.begin(), magic.end()};
  std::vector<std::uint8_t> content;

  const char line_end = text.find('\n') == std::string_view::npos ? '\r' : '\n';
  std::istringstream lines{std::string{text}};
  std::string line;
  for (std::size_t line_number = 1; std::getline(lines, line, line_end); ++line_number) {
    std::istringstream words{line};
    std::string keyword;
    std::string quoted;
    std::getline(words >> keyword >> std::ws, quoted);

    if (keyword == header_keyword || keyword == content_keyword) {
      append_quoted(quoted, line_number, keyword == header_keyword ? bytes : content);
    } else if (!keyword.empty()) {
      fail_line(line_number, "expected \"header\" or \"content\"");
    }
  }

  bytes.insert(bytes.end(), content.begin(), content.end());
  return Dictionary{bytes};
}

}  // namespace coffret::zstd
