#include "huffman/table/import.hpp"

#include "huffman/symbol_text.hpp"
#include "huffman/table/layout.hpp"
#include "huffman/table/weights.hpp"

#include <algorithm>
#include <array>
#include <vector>

namespace coffret::huffman {
namespace {

constexpr std::size_t max_table_bytes = std::size_t{1} << 20;

std::uint8_t read_symbol(const Row& row, std::string_view field) {
  if (const std::optional<std::uint8_t> symbol = parse_symbol(field)) {
    return *symbol;
  }

  if (field.empty()) {
    row.fail("the symbol is missing; write a space as the word space");
  }
  if (field.size() == 1) {
    row.fail(describe_character(field) + " is not ASCII; if that very byte is meant, write it as 0x" +
             hex_of(static_cast<std::uint8_t>(field[0])));
  }
  if (code_point_of(field)) {
    row.fail(describe_character(field) + " takes " + std::to_string(field.size()) + " bytes, but a symbol is one byte");
  }
  row.fail(quoted_field(field) + " is not a symbol; write one character, a name such as space, or a byte such as 0x41");
}

/// One for each row.
std::vector<std::uint8_t> read_symbols(const TableLayout& table) {
  std::vector<std::uint8_t> symbols;
  std::array<std::size_t, symbol_count> lines{};

  for (const Row& row : table.rows) {
    if (table.separator == ' ' && row.width() == 1 && table.rows.size() > 1) {
      row.fail(quoted_field(row.field(0)) +
               " stands alone; give a symbol and its value, and a space as the word space");
    }

    const std::uint8_t symbol = read_symbol(row, row.field(table.symbol_column));
    if (lines[symbol] != 0) {
      row.fail("the table has a repeated leaf: " + quoted_field(symbol_name(symbol)) + " is on line " +
               std::to_string(lines[symbol]) + " too");
    }

    lines[symbol] = row.line;
    symbols.push_back(symbol);
  }

  return symbols;
}

CodeTree from_weight_column(const TableLayout& table, const std::vector<std::uint8_t>& symbols) {
  const std::vector<std::uint64_t> weights = read_weights(table.rows, table.value_column, table.separator);

  Histogram histogram{};
  for (std::size_t position = 0; position < symbols.size(); ++position) {
    histogram[symbols[position]] = weights[position];
  }

  try {
    return CodeTree::from_weights(histogram);
  } catch (const plugin::Failure& failure) {
    plugin::fail_dictionary(failure.what());
  }
}

struct CodeRow {
  std::string digits;
  std::uint8_t symbol;
  const Row* row;

  std::string describe() const { return "the code " + digits + " of " + quoted_field(symbol_name(symbol)); }
};

std::string read_code(const Row& row, std::string_view field, bool is_only_row) {
  std::string digits{field};
  std::erase(digits, ' ');

  if (digits.empty() && !is_only_row) {
    row.fail("the code is missing");
  }
  if (digits.find_first_not_of("01") != std::string::npos) {
    row.fail("the code " + quoted_field(field) +
             " is not made of 0 and 1; a column of weights needs the header weight");
  }
  if (digits.size() > max_code_bits) {
    row.fail("the tree is too deep: the code has " + std::to_string(digits.size()) + " bits, and the limit is " +
             std::to_string(max_code_bits));
  }

  return digits;
}

/// In sorted order, a prefix comes right before a code that starts with it.
void require_prefix_free(const std::vector<CodeRow>& sorted) {
  const bool has_leading_zeros = std::any_of(sorted.begin(), sorted.end(), [](const CodeRow& code) {
    return code.digits.size() > 1 && code.digits[0] == '0';
  });

  for (std::size_t position = 1; position < sorted.size(); ++position) {
    const CodeRow& before = sorted[position - 1];
    const CodeRow& code = sorted[position];

    if (code.digits.starts_with(before.digits)) {
      code.row->fail("the codes are not prefix-free: " + code.describe() +
                     (code.digits == before.digits ? " is also " : " starts with ") + before.describe() +
                     (has_leading_zeros ? "" : "; a spreadsheet may have dropped leading zeros"));
    }
  }
}

/// Each code of a complete tree is the one before plus 1, with zeros appended, and the last has only ones.
void require_complete(const std::vector<CodeRow>& sorted) {
  std::string due;
  for (const CodeRow& code : sorted) {
    if (!code.digits.starts_with(due)) {
      break;
    }
    if (const std::size_t one = code.digits.find('1', due.size()); one != std::string::npos) {
      due = code.digits.substr(0, one) + '0';
      break;
    }

    const std::size_t last_zero = code.digits.rfind('0');
    if (last_zero == std::string::npos) {
      return;
    }
    due = code.digits.substr(0, last_zero) + '1';
  }

  plugin::fail_dictionary("the tree is incomplete: no code starts with " + due);
}

CodeTree from_code_column(const TableLayout& table, const std::vector<std::uint8_t>& symbols) {
  std::vector<CodeRow> codes;
  for (const Row& row : table.rows) {
    codes.push_back({read_code(row, row.field(table.value_column), symbols.size() == 1), symbols[codes.size()], &row});
  }

  std::stable_sort(codes.begin(), codes.end(),
                   [](const CodeRow& left, const CodeRow& right) { return left.digits < right.digits; });
  require_prefix_free(codes);
  require_complete(codes);

  LeafList leaves;
  for (const CodeRow& code : codes) {
    leaves.push_back({code.symbol, static_cast<std::uint8_t>(code.digits.size())});
  }

  return CodeTree{leaves};
}

}  // namespace

CodeTree import_table(std::string_view text) {
  if (text.size() > max_table_bytes) {
    plugin::fail_dictionary("the text is over 1 MiB, which is too long for a table of 256 symbols");
  }
  if (text.find('\0') != std::string_view::npos) {
    plugin::fail_dictionary("the text has zero bytes; save the table as CSV in UTF-8, and write that symbol as 0x00");
  }

  const TableLayout table = find_layout(text);
  const std::vector<std::uint8_t> symbols = read_symbols(table);
  return table.has_codes ? from_code_column(table, symbols) : from_weight_column(table, symbols);
}

}  // namespace coffret::huffman
