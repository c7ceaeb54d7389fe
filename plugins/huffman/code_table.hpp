// The code lengths as a segment carries them (huffman.md, "Code table").
#pragma once

#include "huffman/bit_stream.hpp"
#include "huffman/code_tree.hpp"

#include <cstddef>

namespace coffret::huffman {

inline constexpr unsigned max_table_code_bits = 31;

/// `lengths` are those of a complete code, in the order of the symbols, and at most max_table_code_bits.
void write_code_table(const LeafList& lengths, BitWriter& out);

/// How much write_code_table writes.
std::size_t code_table_bits(const LeafList& lengths);

/// Returns such lengths, or fails as corrupt.
LeafList read_code_table(BitReader& in);

}  // namespace coffret::huffman
