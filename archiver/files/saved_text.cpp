#include "files/saved_text.hpp"

#include <coffret/error.hpp>

#include <fmt/core.h>
#include <iconv.h>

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

std::string to_utf8(std::string wide, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw Error{ErrorCode::unsupported, fmt::format("it is {}, which this system cannot convert", encoding)};
  }

  std::string text(2 * wide.size(), '\0');
  char* input = wide.data();
  char* output = text.data();
  std::size_t input_left = wide.size();
  std::size_t output_left = text.size();
  iconv(converter, &input, &input_left, &output, &output_left);
  iconv_close(converter);

  if (input_left > 0) {
    throw Error{ErrorCode::invalid_argument,
                fmt::format("it is marked as {}, but is not that at byte {}", encoding, wide.size() - input_left)};
  }
  text.resize(text.size() - output_left);
  return text;
}

}  // namespace

std::string decode_saved_text(ByteView saved) {
  std::string_view text = view_as_text(saved);
  for (const Mark& mark : wide_marks) {
    if (text.starts_with(mark.bytes)) {
      return to_utf8(std::string{text.substr(mark.bytes.size())}, mark.encoding);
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
