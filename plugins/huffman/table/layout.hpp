// Finds a table's separator, its header and the meaning of its columns (huffman-streams.md, "Columns").
#pragma once

#include "huffman/table/rows.hpp"

#include <cstddef>
#include <string_view>
#include <vector>

namespace coffret::huffman {

struct TableLayout {
  char separator;
  std::vector<Row> rows;  ///< one for each symbol, and at least one
  std::size_t symbol_column;
  std::size_t value_column;
  bool has_codes;  ///< as its values, rather than weights
};

/// Fails as a bad dictionary.
TableLayout find_layout(std::string_view text);

}  // namespace coffret::huffman
