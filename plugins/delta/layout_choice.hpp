// Divides records of a known size into fields, and chooses what to store for each.
//
// What a column costs depends on little else than the order of the differences, and on which neighbour carries into it.
// So each column of a sample is measured in those few ways, and the cheapest division is a shortest path through them.
#pragma once

#include "delta/estimate.hpp"
#include "delta/table.hpp"

namespace coffret::delta {

struct Layout {
  std::size_t stride_bytes = 0;
  std::size_t phase_bytes = 0;  ///< Where the first whole record starts; less than the stride.
  std::vector<Field> fields;
  Cost cost_per_kib = 0;  ///< An estimate for 1024 bytes of the data.
};

/// The fewest records for which a layout can be chosen.
inline constexpr std::size_t min_layout_records = 8;

/// `sample_bytes` says about how much of the data to look at.
Layout choose_layout(plugin::Input data, std::size_t stride_bytes, std::size_t sample_bytes);

}  // namespace coffret::delta
