// Sparse files in a tar. Only their runs of data are stored, and GNU has four ways to say where those belong.
#pragma once

#include "formats/pax.hpp"
#include "streams/input_buffer.hpp"

#include <vector>

namespace coffret::cli {

struct SparseMap {
  std::int64_t file_bytes = 0;
  std::vector<std::int64_t> runs;  ///< the offset and the size of each in turn
};

/// From a header of type 'S', and the blocks that continue it in `input`.
SparseMap read_gnu_sparse_map(std::string_view header_block, InputBuffer& input);

/// Empty if the member is not sparse. In version 1.0 the map starts the member's data, and is taken from `input`.
std::optional<SparseMap> read_pax_sparse_map(const PaxRecords& records, InputBuffer& input);

/// `data` is all the runs, and has `data_bytes`. Throws if the map does not fit that.
Stream with_holes(Stream data, std::uint64_t data_bytes, SparseMap map);

}  // namespace coffret::cli
