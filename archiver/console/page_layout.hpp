// Text for people, laid out for the width and the abilities of standard output.
#pragma once

#include "console/terminal.hpp"

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace coffret::cli {

/// The numbers are those of the terminal's escape sequences.
enum class Colour { plain = 0, faint = 2, red = 31, green = 32, yellow = 33, blue = 34, magenta = 35, cyan = 36 };

struct Bar {
  std::string label;
  std::uint64_t bytes = 0;
  Colour colour = Colour::plain;
};

/// All text that it is given is printable. Off a terminal, it adds nothing but ASCII.
class PageLayout {
 public:
  PageLayout();

  const Terminal& terminal() const { return terminal_; }
  bool draws_lines() const { return terminal_.is_terminal && terminal_.takes_utf8; }

  std::string coloured(Colour colour, std::string_view text) const;

  /// If it is too wide, its middle gives way to dots.
  std::string shortened(std::string_view text, std::size_t columns) const;

  /// A label, and a value that wraps beside it.
  std::string field(std::string_view label, std::string_view value) const;

  /// Indented, and wrapped on a terminal.
  std::string paragraph(std::size_t indent_columns, std::string_view text) const;

  /// The first column is set left and the others right. Those that do not fit are dropped, from the last one on.
  std::string table(const std::vector<std::vector<std::string>>& rows) const;

  /// Each with its size and its share of the sum.
  std::string bars(const std::vector<Bar>& rows) const;

 private:
  std::string bar(double share, std::size_t columns, Colour colour) const;

  Terminal terminal_;
};

}  // namespace coffret::cli
