// Finds the tables in a block that are worth filtering.
//
// A quick pass looks at the start of each window, and joins windows with a like profile into stretches. Each stretch
// then gets a layout from a sample, and becomes a table if that promises to beat a compressor on the bytes as they are.
#pragma once

#include "delta/table.hpp"

namespace coffret::delta {

/// The most that the header takes. The container lets a filter add 64 KiB to a block.
std::size_t header_bound(std::size_t input_bytes);

/// A stride of 0 is found for each table. With any other, all of the input is taken for such records.
std::vector<Table> find_tables(plugin::Input input, std::size_t stride_bytes);

}  // namespace coffret::delta
