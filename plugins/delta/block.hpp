// A block: the header, and then the content with each table turned into columns (delta.md, "Bitstream").
#pragma once

#include "delta/table.hpp"

namespace coffret::delta {

/// Returns the size. The output has room for the header and the input.
std::size_t encode_block(const std::vector<Table>& tables, plugin::Input input, plugin::Output output);

void decode_block(plugin::Input input, plugin::Output output);

}  // namespace coffret::delta
