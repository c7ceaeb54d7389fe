// Reads a column of numbers as people write them (huffman-streams.md, "Weights").
#pragma once

#include "huffman/table/rows.hpp"

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

namespace coffret::huffman {

/// Whether the field is a number with either decimal mark.
bool is_weight(std::string_view field);

/// One whole number for each row, in the proportions of the column, and small enough for 256 of them to stay below
/// weight_limit. Fails as a bad dictionary.
std::vector<std::uint64_t> read_weights(const std::vector<Row>& rows, std::size_t column, char separator);

}  // namespace coffret::huffman
