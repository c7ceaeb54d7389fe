#include "huffman/table/rows.hpp"

#include "huffman/symbol_text.hpp"

#include <coffret/plugin.hpp>

#include <algorithm>
#include <optional>

namespace coffret::huffman {
namespace {

constexpr std::size_t npos = std::string_view::npos;

/// Far more than 256 symbols need, and a bound on the memory that another kind of file takes.
constexpr std::size_t max_rows = 4096;
constexpr std::size_t max_fields = 256;

std::string_view without_leading(std::string_view text, std::string_view characters) {
  return text.substr(std::min(text.find_first_not_of(characters), text.size()));
}

/// A comment, or the fence or rule of a Markdown table. `#` followed by a separator or a number is a symbol.
bool is_decoration(std::string_view line) {
  if (line.starts_with('#')) {
    const std::string next = lower_case(without_leading(line.substr(1), " ").substr(0, 1));
    return next.empty() || next == "#" || (next[0] >= 'a' && next[0] <= 'z');
  }

  return line.starts_with("```") || (line.find("---") != npos && line.find_first_not_of("-|:+ \t") == npos);
}

class RowScanner {
 public:
  RowScanner(std::string_view text, char separator)
      : rest_{text},
        separator_{separator},
        blanks_{separator == '\t' ? " " : " \t"},
        field_ends_{separator == ' ' ? std::string{white_space} : std::string{separator, '\r', '\n'}} {}

  bool is_done() const { return rest_.empty(); }

  Row next_row() {
    Row row{line_, {}};
    if (!is_decoration(rest_.substr(0, rest_.find_first_of("\r\n")))) {
      do {
        row.fields.push_back(next_field());
      } while (row.fields.size() < max_fields && skip_separator());
    }

    rest_.remove_prefix(std::min(rest_.find_first_of("\r\n"), rest_.size()));
    rest_.remove_prefix(rest_.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, rest_.size()));
    ++line_;
    return row;
  }

 private:
  bool skip_separator() {
    const bool is_there = !rest_.empty() && !is_line_end(static_cast<std::uint8_t>(rest_[0]));
    rest_.remove_prefix(is_there ? 1 : 0);
    return is_there;
  }

  std::string next_field() {
    if (std::optional<std::string> quoted = next_quoted_field()) {
      return *quoted;
    }

    rest_ = separator_ == ' ' ? without_leading(rest_, blanks_) : rest_;

    // In ',' and ' ' the middle character separates nothing.
    const std::string_view start = without_leading(rest_, blanks_);
    const bool is_literal = start.size() >= 3 && start[0] == '\'' && start[1] == separator_ && start[2] == '\'';
    const std::size_t skipped_bytes = is_literal ? rest_.size() - start.size() + 3 : 0;

    const std::string_view raw = rest_.substr(0, rest_.find_first_of(field_ends_, skipped_bytes));
    rest_.remove_prefix(raw.size());

    const std::string_view text = without_leading(raw, blanks_);
    return std::string{text.empty() ? raw.substr(0, 1) : text.substr(0, text.find_last_not_of(blanks_) + 1)};
  }

  /// Nothing, and no step forward, unless a quote both opens and closes the field. Any other quote is a symbol.
  std::optional<std::string> next_quoted_field() {
    std::string_view text = without_leading(rest_, blanks_);
    if (!text.starts_with('"')) {
      return std::nullopt;
    }

    std::string field;
    for (text.remove_prefix(1); !text.starts_with('"') || text.starts_with("\"\"");) {
      // A line end can be a symbol, but a longer field that holds one would swallow the rows after a bare quote.
      const bool is_at_line_end = !text.empty() && is_line_end(static_cast<std::uint8_t>(text[0]));
      const bool is_whole_field =
          (field.empty() || field == "\r") && without_leading(text.substr(0, 3), "\r\n").starts_with('"');
      if (text.empty() || (is_at_line_end && !is_whole_field)) {
        return std::nullopt;
      }

      field += text[0];
      text.remove_prefix(text[0] == '"' ? 2 : 1);
    }

    text = separator_ == ' ' ? text.substr(1) : without_leading(text.substr(1), blanks_);
    if (!text.empty() && field_ends_.find(text[0]) == npos) {
      return std::nullopt;
    }

    rest_ = text;
    line_ += field.ends_with('\n') ? 1 : 0;
    return field;
  }

  std::string_view rest_;
  char separator_;
  std::string_view blanks_;
  std::string field_ends_;
  std::size_t line_ = 1;
};

}  // namespace

std::size_t Row::width() const {
  std::size_t count = fields.size();
  while (count > 0 && fields[count - 1].find_first_not_of(" \t") == npos) {
    --count;
  }

  return count;
}

void Row::fail(const std::string& fault) const {
  plugin::fail_dictionary("line " + std::to_string(line) + ": " + fault);
}

std::vector<Row> split_rows(std::string_view text, char separator) {
  std::vector<Row> rows;

  for (RowScanner scanner{text, separator}; !scanner.is_done();) {
    Row row = scanner.next_row();

    if (row.width() == 0) {
      continue;
    }

    if (rows.size() == max_rows) {
      row.fail("there are too many rows for a table of 256 symbols");
    }
    rows.push_back(std::move(row));
  }

  return rows;
}

std::string quoted_field(std::string_view field) {
  constexpr std::size_t max_shown_bytes = 70;
  return '"' + std::string{field.substr(0, max_shown_bytes)} + (field.size() > max_shown_bytes ? "...\"" : "\"");
}

}  // namespace coffret::huffman
