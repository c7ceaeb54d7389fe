// The dictionary as people read and edit it: one quoted phrase a line (lzw.md, "Text form").
#include "lzw/dictionary.hpp"

#include "lzw/listing.hpp"
#include "lzw/phrase_text.hpp"

#include <algorithm>

namespace coffret::lzw {
namespace {

constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";

/// A line ends with LF, CR LF or CR.
std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
  text.remove_prefix(line.size());
  text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, text.size()));
  return line;
}

/// Skips blanks, and tells whether anything but a comment follows.
bool skip_to_content(std::string_view& line) {
  line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
  return !line.empty() && line.front() != '#';
}

std::vector<std::uint8_t> phrase_of(std::string_view line) {
  std::vector<std::uint8_t> phrase = take_quoted(line);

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
    std::string_view line = take_line(text);
    if (!skip_to_content(line)) {
      continue;
    }

    try {
      const std::vector<std::uint8_t> phrase = phrase_of(line);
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

std::string Dictionary::table() const {
  Listing listing{"code", "prefix", "bytes", "phrase"};
  std::size_t longest_bytes = 0;

  for (std::uint32_t code = byte_codes; code < presets_.count(); ++code) {
    const plugin::Input spelling = presets_.spelling(static_cast<Code>(code));
    listing.add({code, phrases_[code - byte_codes].prefix, spelling.size()}, spelling);
    longest_bytes = std::max(longest_bytes, spelling.size());
  }

  return listing.text() + counted(phrases_.size(), "phrase") + ", the longest of " + counted(longest_bytes, "byte") +
         ". New phrases get codes from " + std::to_string(presets_.count()) + ".\n";
}

}  // namespace coffret::lzw
