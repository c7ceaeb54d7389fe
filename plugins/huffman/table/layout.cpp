#include "huffman/table/layout.hpp"

#include "huffman/symbol_text.hpp"
#include "huffman/table/weights.hpp"

#include <coffret/plugin.hpp>

#include <algorithm>
#include <initializer_list>
#include <optional>
#include <span>
#include <utility>

namespace coffret::huffman {
namespace {

/// In order of preference.
constexpr std::string_view separators = "\t;,|:= ";

/// The columns that a row names.
struct Header {
  std::optional<std::size_t> symbol;
  std::optional<std::size_t> weight;
  std::optional<std::size_t> code;

  bool is_complete() const { return symbol && (weight || code); }
};

Header read_header(const Row& row) {
  Header header;

  // From the right, so that the first of two columns of a kind is the one that stays.
  for (std::size_t column = row.fields.size(); column-- > 0;) {
    const std::string name = lower_case(row.fields[column]);
    const auto mentions = [&name](std::initializer_list<std::string_view> stems) {
      return std::any_of(stems.begin(), stems.end(), [&](auto stem) { return name.find(stem) != std::string::npos; });
    };

    if (mentions({"weight", "count", "freq", "prob", "occur", "percent", "poids", "fréq"})) {
      header.weight = column;
    } else if (mentions({"sym", "char", "letter", "caract", "lettre"})) {
      header.symbol = column;
    } else if (mentions({"code"}) && !mentions({"len", "long", "ascii", "unicode"})) {
      header.code = column;
    }
  }

  return header;
}

bool has_symbol_and_number(const Row& row) {
  const auto is_symbol = [](const std::string& field) { return parse_symbol(field).has_value(); };
  const auto is_either = [&](const std::string& field) { return is_symbol(field) || is_weight(field); };

  return std::any_of(row.fields.begin(), row.fields.end(), is_symbol) &&
         std::any_of(row.fields.begin(), row.fields.end(), is_weight) &&
         std::count_if(row.fields.begin(), row.fields.end(), is_either) >= 2;
}

/// The one with which most rows make sense.
char find_separator(std::string_view text) {
  const auto makes_sense = [](const Row& row) { return has_symbol_and_number(row) || read_header(row).is_complete(); };
  const auto is_split = [](const Row& row) { return row.width() > 1; };

  char best = separators[0];
  std::pair<std::ptrdiff_t, bool> best_score{0, false};
  for (const char separator : separators) {
    const std::vector<Row> rows = split_rows(text, separator);
    const std::pair score{std::count_if(rows.begin(), rows.end(), makes_sense),
                          std::any_of(rows.begin(), rows.end(), is_split)};
    if (score > best_score) {
      best = separator;
      best_score = score;
    }
  }

  return best;
}

/// Removes the header and any titles above it from `rows`, and returns the header.
std::optional<Row> take_header(std::vector<Row>& rows) {
  const auto could_be_data = [](const Row& row) {
    return parse_symbol(row.field(0)) || std::any_of(row.fields.begin(), row.fields.end(), is_weight);
  };
  auto first_data = std::find_if(rows.begin(), rows.end(), could_be_data);

  // Above a header that names its columns, a title may hold anything but a row of the table.
  const auto named = std::find_if(rows.rbegin(), rows.rend(), [&](const Row& row) {
    return read_header(row).is_complete() && !could_be_data(row);
  });
  if (named != rows.rend() && named.base() > first_data) {
    first_data = named.base();
    for (const Row& row : std::span{rows.begin(), first_data}) {
      if (row.width() == named->width() && has_symbol_and_number(row)) {
        named->fail("the header stands below the row of line " + std::to_string(row.line));
      }
    }
  }

  const bool has_header = first_data != rows.begin() && first_data[-1].width() > 1;
  std::optional<Row> header = has_header ? std::optional{first_data[-1]} : std::nullopt;
  rows.erase(rows.begin(), first_data);
  return header;
}

/// The first column of nothing but symbols. If none is, the first column has the fault.
std::size_t guess_symbol_column(const std::vector<Row>& rows) {
  for (std::size_t column = 0; column < rows[0].width(); ++column) {
    const auto has_symbol = [column](const Row& row) { return parse_symbol(row.field(column)).has_value(); };
    const auto has_number = [column](const Row& row) { return is_weight(row.field(column)); };

    if (std::all_of(rows.begin(), rows.end(), has_symbol) && !std::all_of(rows.begin(), rows.end(), has_number)) {
      return column;
    }
  }

  return 0;
}

/// A complete code has a word of zeros and a word of ones, and a weight does not start with a needless zero.
bool looks_like_codes(const std::vector<Row>& rows, std::size_t column) {
  bool is_binary = true;
  bool has_zero = false;
  bool has_one = false;

  for (const Row& row : rows) {
    const std::string_view field = row.field(column);
    if (field.size() > 1 && field[0] == '0' && field[1] >= '0' && field[1] <= '9') {
      return true;
    }

    is_binary = is_binary && field.find_first_not_of("01") == std::string_view::npos;
    has_zero = has_zero || field == "0";
    has_one = has_one || field.starts_with('1');
  }

  return is_binary && has_zero && has_one;
}

/// Sets the value column of a table that does not name it, and returns the number of columns that it may have.
std::size_t guess_value_column(TableLayout& table) {
  const std::size_t width = table.rows[0].width();

  for (std::size_t column = 0; column < width; ++column) {
    if (column != table.symbol_column && looks_like_codes(table.rows, column)) {
      table.value_column = column;
      table.has_codes = true;
      return std::min<std::size_t>(width, 3);
    }
  }

  table.value_column = table.symbol_column == 0 ? 1 : 0;
  return 2;
}

/// In `,,7` the first comma is the symbol.
void restore_bare_separator(Row& row, std::size_t symbol_column, char separator) {
  if (row.fields.size() > symbol_column + 1 && row.field(symbol_column).empty() &&
      row.field(symbol_column + 1).empty()) {
    row.fields.erase(row.fields.begin() + static_cast<std::ptrdiff_t>(symbol_column));
    row.fields[symbol_column] = separator;
  }
}

}  // namespace

TableLayout find_layout(std::string_view text) {
  const char separator = find_separator(text);
  std::vector<Row> rows = split_rows(text, separator);
  const std::optional<Row> header_row = take_header(rows);
  const Header header = header_row ? read_header(*header_row) : Header{};

  std::erase_if(rows, [&](const Row& row) { return lower_case(row.field(header.symbol.value_or(0))) == "total"; });
  if (rows.empty()) {
    plugin::fail_dictionary(
        "the text is neither a tree of # and *, nor a table with a symbol and its weight or code on each line");
  }

  for (Row& row : rows) {
    restore_bare_separator(row, header.symbol.value_or(0), separator);
  }

  const std::size_t symbol_column = header.symbol ? *header.symbol : guess_symbol_column(rows);
  TableLayout table{separator, std::move(rows), symbol_column, header.code.value_or(header.weight.value_or(0)),
                    header.code.has_value()};

  const bool is_named = (header.code || header.weight) && table.value_column != symbol_column;
  const std::size_t width = is_named && header_row ? header_row->width() : guess_value_column(table);

  for (const Row& row : table.rows) {
    if (row.width() > width) {
      row.fail("there are " + std::to_string(row.width()) + " fields instead of " + std::to_string(width) +
               "; give one symbol a line, quote a decimal comma, and name the columns symbol and weight, or code");
    }
  }

  return table;
}

}  // namespace coffret::huffman
