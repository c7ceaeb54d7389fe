#include "formats/names.hpp"

#include <coffret/text.hpp>

#include "os/encodings.hpp"
#include "parsing/arguments.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>

namespace coffret::cli {
namespace {

/// Moves `text` past what can be converted, and returns that.
std::string converted_start(const os::EncodingConverter& converter, std::string_view& text) {
  // One byte of TSCII can be four characters of three bytes each, and no encoding gives more.
  std::string result(12 * text.size() + 12, '\0');
  result.resize(converter.convert(text, result));
  return result;
}

void append_utf8(std::string& text, char32_t character) {
  const unsigned more_bytes = character < 0x80 ? 0 : character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
  const unsigned lead_bits = more_bytes == 0 ? 0 : 0xFF80 >> more_bytes;

  text += static_cast<char>(lead_bits | character >> 6 * more_bytes);
  for (unsigned left = more_bytes; left > 0; --left) {
    text += static_cast<char>(0x80 | (character >> 6 * (left - 1) & 0x3F));
  }
}

}  // namespace

NameDecoder::NameDecoder(std::optional<std::string> encoding) : encoding_{std::move(encoding)} {
  if (encoding_ && !converter_.emplace(encoding_->c_str(), "UTF-8")) {
    throw UsageError{fmt::format("\"{}\" is not an encoding that \"iconv --list\" knows", printable(*encoding_))};
  }
}

std::string NameDecoder::decoded(std::string_view name) const {
  if (!converter_ || name.empty()) {
    return std::string{name};
  }

  std::string result = converted_start(*converter_, name);
  if (!name.empty()) {
    refuse_name();
  }
  return result;
}

void NameDecoder::refuse_name() const {
  throw UsageError{fmt::format("it has a name that is not valid {}", printable(encoding_.value_or("")))};
}

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](unsigned char byte) { return byte < 0x80; });
}

std::string utf8_from_utf16(std::u16string_view text) {
  std::string result;
  for (std::size_t at = 0; at < text.size(); ++at) {
    char32_t character = text[at];
    if ((character & 0xFC00) == 0xD800 && at + 1 < text.size() && (text[at + 1] & 0xFC00) == 0xDC00) {
      character = 0x10000 + ((character & 0x3FF) << 10 | (text[++at] & 0x3FF));
    }
    append_utf8(result, character);
  }
  return result;
}

std::string utf16_bytes_from_utf8(std::string_view text) {
  const os::EncodingConverter converter{"UTF-8", "UTF-16LE"};
  if (!converter) {
    throw Error{ErrorCode::unsupported, "this takes iconv's module for UTF-16, which is not installed"};
  }

  std::string result = converted_start(converter, text);
  while (!text.empty()) {
    result += {text.front(), '\0'};
    text.remove_prefix(1);
    result += converted_start(converter, text);
  }
  return result;
}

}  // namespace coffret::cli
