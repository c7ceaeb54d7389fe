#include "files/path_lists.hpp"

#include <coffret/error.hpp>
#include <coffret/text.hpp>

#include "files/input_file.hpp"
#include "files/saved_text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::cli {
namespace {

constexpr std::uint64_t max_list_bytes = std::uint64_t{4} << 30;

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

bool has_zeros_as_separators(ByteView saved) {
  return view_as_text(saved).find('\0') != std::string_view::npos && !is_marked_as_wide(saved);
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

std::vector<std::string> read_name_list(const std::string& path, bool is_null_separated) {
  return read_list(path, [&](ByteView saved) {
    return is_null_separated ? split(view_as_text(saved), '\0') : split_lines(decode_saved_text(saved));
  });
}

std::vector<std::string> read_pattern_list(const std::string& path, bool may_be_null_separated) {
  return read_list(path, [&](ByteView saved) {
    return may_be_null_separated && has_zeros_as_separators(saved) ? split(view_as_text(saved), '\0')
                                                                   : split_patterns(decode_saved_text(saved));
  });
}

}  // namespace coffret::cli
