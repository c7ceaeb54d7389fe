#include "console/page_layout.hpp"

#include "console/quantities.hpp"
#include "os/streams.hpp"
#include "os/terminal.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace coffret::cli {
namespace {

constexpr std::size_t field_label_columns = 12;
constexpr std::size_t table_gap_columns = 3;

// The parts of a bar's line. Every chart has the same label width where it can, so that they line up.
constexpr std::size_t bar_label_columns = 14;
constexpr std::size_t bar_figure_columns = 19;
constexpr std::size_t min_bar_columns = 4;
constexpr std::size_t max_bar_columns = 40;

struct Glyph {
  std::string_view bytes;
  std::size_t columns = 0;
};

/// Printable text is UTF-8, whatever the process's locale.
std::vector<Glyph> glyphs_of(std::string_view text) {
  std::vector<Glyph> glyphs;
  while (!text.empty()) {
    std::size_t size = 1;
    while (size < text.size() && (text[size] & 0xC0) == 0x80) {
      ++size;
    }

    glyphs.push_back({text.substr(0, size), os::character_columns(text.substr(0, size))});
    text.remove_prefix(size);
  }
  return glyphs;
}

/// The bytes of as many glyphs as fit.
template <class Iterator>
std::size_t bytes_within(Iterator glyph, Iterator end, std::size_t columns) {
  std::size_t bytes = 0;
  for (; glyph != end && glyph->columns <= columns; ++glyph) {
    columns -= glyph->columns;
    bytes += glyph->bytes.size();
  }
  return bytes;
}

std::string wrapped_beside(std::string_view label, std::size_t label_columns, std::string_view value,
                           std::size_t columns) {
  const std::size_t room = columns - std::min(columns, label_columns);
  std::string text;

  while (!value.empty()) {
    std::size_t end = value.size() <= room ? value.size() : value.rfind(' ', room);
    end = end == std::string_view::npos ? std::min(value.find(' '), value.size()) : end;

    text += fmt::format("{:<{}}{}\n", text.empty() ? label : "", label_columns, value.substr(0, end));
    value.remove_prefix(std::min(end + 1, value.size()));
  }
  return text;
}

}  // namespace

PageLayout::PageLayout() : terminal_{Terminal::of(os::standard_output)} {}

std::string PageLayout::coloured(Colour colour, std::string_view text) const {
  const bool is_plain = !terminal_.allows_colour || colour == Colour::plain || text.empty();
  return is_plain ? std::string{text} : fmt::format("\x1b[{}m{}\x1b[0m", static_cast<int>(colour), text);
}

std::string PageLayout::shortened(std::string_view text, std::size_t columns) const {
  const std::vector<Glyph> glyphs = glyphs_of(text);
  if (bytes_within(glyphs.begin(), glyphs.end(), columns) == text.size()) {
    return std::string{text};
  }

  const std::size_t room = columns - std::min<std::size_t>(columns, draws_lines() ? 1 : 2);
  const std::size_t head_bytes = bytes_within(glyphs.begin(), glyphs.end(), room - room / 2);
  const std::size_t tail_bytes = bytes_within(glyphs.rbegin(), glyphs.rend(), room / 2);
  return fmt::format("{}{}{}", text.substr(0, head_bytes), draws_lines() ? "…" : "..",
                     text.substr(text.size() - tail_bytes));
}

std::string PageLayout::field(std::string_view label, std::string_view value) const {
  return wrapped_beside(label, field_label_columns, value, terminal_.columns);
}

std::string PageLayout::paragraph(std::size_t indent_columns, std::string_view text) const {
  return wrapped_beside("", indent_columns, text, terminal_.is_terminal ? terminal_.columns : std::string_view::npos);
}

std::string PageLayout::table(const std::vector<std::vector<std::string>>& rows) const {
  std::vector<std::size_t> widths(rows.front().size());
  for (const std::vector<std::string>& row : rows) {
    for (std::size_t column = 0; column < widths.size(); ++column) {
      widths[column] = std::max(widths[column], row[column].size() + (column == 0 ? 0 : table_gap_columns));
    }
  }

  const auto total = [&widths] { return std::accumulate(widths.begin(), widths.end(), std::size_t{0}); };
  while (terminal_.is_terminal && widths.size() > 2 && total() > terminal_.columns) {
    widths.pop_back();
  }
  if (terminal_.is_terminal && total() > terminal_.columns) {
    widths.front() -= std::min(widths.front() - 1, total() - terminal_.columns);
  }

  std::string text;
  for (const std::vector<std::string>& row : rows) {
    text += fmt::format("{:<{}}", row.front().substr(0, widths.front()), widths.front());
    for (std::size_t column = 1; column < widths.size(); ++column) {
      text += fmt::format("{:>{}}", row[column], widths[column]);
    }
    text += '\n';
  }
  return text;
}

std::string PageLayout::bars(const std::vector<Bar>& rows) const {
  std::uint64_t whole = 0;
  std::size_t label_columns = bar_label_columns;
  for (const Bar& row : rows) {
    whole += row.bytes;
    label_columns = std::max(label_columns, row.label.size());
  }

  // Two spaces stand before the label, and one after it.
  const std::size_t room = terminal_.columns - std::min(terminal_.columns, bar_figure_columns + 3);
  label_columns = std::min(label_columns, std::max(room, 2 * min_bar_columns) - min_bar_columns);
  const std::size_t bar_columns = std::min(room - std::min(room, label_columns), max_bar_columns);

  std::string text;
  for (const Bar& row : rows) {
    const double share = whole == 0 ? 0 : static_cast<double>(row.bytes) / static_cast<double>(whole);
    text += fmt::format("  {:<{}} {}{:>11}{:>8}\n", shortened(row.label, label_columns), label_columns,
                        bar(std::min(share, 1.0), bar_columns, row.colour), format_size(row.bytes),
                        format_share(row.bytes, whole));
  }
  return text;
}

std::string PageLayout::bar(double share, std::size_t columns, Colour colour) const {
  static constexpr std::array<std::string_view, 8> eighths{"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"};

  const std::size_t steps_per_column = draws_lines() ? eighths.size() : 1;
  const std::size_t steps = std::lround(share * static_cast<double>(columns * steps_per_column));

  std::string drawn;
  for (std::size_t column = 0; column < steps / steps_per_column; ++column) {
    drawn += draws_lines() ? "█" : "#";
  }
  drawn += eighths.at(steps % steps_per_column);
  return coloured(colour, drawn) + std::string(columns - (steps + steps_per_column - 1) / steps_per_column, ' ');
}

}  // namespace coffret::cli
