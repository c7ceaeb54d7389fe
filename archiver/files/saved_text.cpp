#include "files/saved_text.hpp"

#include <coffret/error.hpp>

#include "os/encodings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdint>

namespace coffret::cli {
namespace {

using namespace std::string_view_literals;

struct Mark {
  std::string_view bytes;
  const char* encoding;
};

// The mark of UTF-32LE starts with that of UTF-16LE.
constexpr std::array<Mark, 4> wide_marks{{
    {"\xFF\xFE\0\0"sv, "UTF-32LE"},
    {"\0\0\xFE\xFF"sv, "UTF-32BE"},
    {"\xFF\xFE"sv, "UTF-16LE"},
    {"\xFE\xFF"sv, "UTF-16BE"},
}};

/// Gives what could be converted, and leaves the rest in `text`. No step takes more than twice the room.
SelfWiping<std::string> convert_encoding(std::string_view& text, const char* from, const char* to) {
  const os::EncodingConverter converter{from, to};
  if (!converter) {
    throw Error{ErrorCode::unsupported, fmt::format("it is {}, which this system cannot convert", from)};
  }

  SelfWiping<std::string> converted;
  converted.resize(2 * text.size());
  converted.resize(converter.convert(text, converted));
  return converted;
}

/// iconv goes by way of wchar_t anyway. Asked for both steps at once, it leaves the text in a buffer of its own.
SelfWiping<std::string> to_utf8(std::string_view wide, const char* encoding) {
  std::string_view left = wide;
  const SelfWiping<std::string> characters = convert_encoding(left, encoding, "WCHAR_T");
  if (!left.empty()) {
    throw Error{ErrorCode::invalid_argument,
                fmt::format("it is marked as {}, but is not that at byte {}", encoding, wide.size() - left.size())};
  }

  left = characters;
  return convert_encoding(left, "WCHAR_T", "UTF-8");
}

}  // namespace

SelfWiping<std::string> decode_saved_text(ByteView saved) {
  std::string_view text = view_as_text(saved);
  for (const Mark& mark : wide_marks) {
    if (text.starts_with(mark.bytes)) {
      return to_utf8(text.substr(mark.bytes.size()), mark.encoding);
    }
  }

  constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";
  text.remove_prefix(text.starts_with(utf8_mark) ? utf8_mark.size() : 0);
  return std::string{text};
}

bool is_marked_as_wide(ByteView saved) {
  return std::ranges::any_of(wide_marks, [&](const Mark& mark) { return view_as_text(saved).starts_with(mark.bytes); });
}

}  // namespace coffret::cli
