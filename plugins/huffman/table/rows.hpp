// Cuts a saved table into rows and fields (huffman-streams.md, "Rows and fields").
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace coffret::huffman {

struct Row {
  std::size_t line;

  /// Without quotes or the blanks around them, though a field of nothing but blanks keeps one.
  std::vector<std::string> fields;

  /// Empty beyond the last.
  std::string_view field(std::size_t column) const {
    return column < fields.size() ? fields[column] : std::string_view{};
  }

  /// The number of fields, up to the last that is not blank.
  std::size_t width() const;

  /// Fails as a bad dictionary, and names the line.
  [[noreturn]] void fail(const std::string& fault) const;
};

/// A separator of ' ' stands for any run of spaces and tabs. Empty rows, comments and rules are left out.
std::vector<Row> split_rows(std::string_view text, char separator);

/// A field as a message shows it: in quotes, and short.
std::string quoted_field(std::string_view field);

}  // namespace coffret::huffman
