// A table for people, of bounded size: some numbers and a phrase in each row.
#pragma once

#include <coffret/plugin.hpp>

#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>

namespace coffret::lzw {

/// "1 byte", "2 bytes".
std::string counted(std::size_t count, std::string_view noun);

class Listing {
 public:
  /// The last heading is that of the phrases.
  Listing(std::initializer_list<std::string_view> headings);

  /// The phrase as the next row would show it: cut if it is long, and not spelt at all if that row is not shown.
  std::string quoted(plugin::Input phrase) const;

  void add(std::initializer_list<std::size_t> numbers, plugin::Input phrase);

  /// A row with a remark in place of a phrase. It may leave out its last numbers.
  void add_remark(std::initializer_list<std::size_t> numbers, std::string_view remark);

  /// The first rows, and the number of the others.
  std::string text() const;

 private:
  void add_cell(std::string_view cell);

  std::size_t number_columns_;
  std::string text_;
  std::size_t row_count_ = 0;
};

}  // namespace coffret::lzw
