#include "files/saved_text.hpp"

#include <coffret/error.hpp>
#include <coffret/text.hpp>

#include "files/input_file.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstdint>

namespace coffret::cli {
namespace {

using namespace std::string_view_literals;

constexpr std::uint64_t max_list_bytes = std::uint64_t{4} << 30;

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

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find(separator), text.size());
    if (end > 0) {
      parts.emplace_back(text.substr(0, end));
    }
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return parts;
}

std::vector<std::string> split_lines(std::string_view text) {
  if (text.find('\0') != std::string_view::npos) {
    throw Error{ErrorCode::invalid_argument,
                "it has zero bytes\n  use --null for the output of find -print0, or save it as UTF-8"};
  }

  std::vector<std::string> lines = split(text, text.find('\n') != std::string_view::npos ? '\n' : '\r');
  for (std::string& line : lines) {
    line.erase(line.find_last_not_of('\r') + 1);
  }

  std::erase_if(lines, [](const std::string& line) { return line.find_first_not_of(" \t") == std::string::npos; });
  return lines;
}

bool has_zeros_as_separators(std::string_view text) {
  return text.find('\0') != std::string_view::npos &&
         std::ranges::none_of(wide_marks, [&](const Mark& mark) { return text.starts_with(mark.bytes); });
}

std::vector<std::string> split_patterns(std::string_view text) {
  std::vector<std::string> patterns = split_lines(text);
  for (std::string& pattern : patterns) {
    // In an old code page it would match nothing, and what was to be left out would be stored.
    if (!is_valid_utf8(pattern)) {
      throw Error{ErrorCode::invalid_argument,
                  fmt::format("the line \"{}\" is not UTF-8\n  save the file as UTF-8; to match these very bytes, end "
                              "each glob with a zero byte and give --null",
                              printable(pattern))};
    }

    const std::size_t last = pattern.find_last_not_of(" \t");
    pattern.resize(std::min(pattern.size(), last + (pattern[last] == '\\' ? 2 : 1)));
    pattern.erase(0, pattern.find_first_not_of(" \t"));
  }
  return patterns;
}

template <class Split>
std::vector<std::string> read_list(const std::string& path, Split&& split_saved) {
  InputFile file{path};
  const Bytes saved = file.read_all(max_list_bytes);

  try {
    return split_saved(saved);
  } catch (const Error& error) {
    throw error.within(file.name());
  }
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

std::vector<std::string> read_name_list(const std::string& path, bool is_null_separated) {
  return read_list(path, [&](ByteView saved) {
    return is_null_separated ? split(view_as_text(saved), '\0') : split_lines(decode_saved_text(saved));
  });
}

std::vector<std::string> read_pattern_list(const std::string& path, bool may_be_null_separated) {
  return read_list(path, [&](ByteView saved) {
    return may_be_null_separated && has_zeros_as_separators(view_as_text(saved))
               ? split(view_as_text(saved), '\0')
               : split_patterns(decode_saved_text(saved));
  });
}

}  // namespace coffret::cli
