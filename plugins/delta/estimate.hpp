// Estimates of what a compressor makes of some bytes. They use integers only, because they decide the block's bytes.
#pragma once

#include <coffret/plugin.hpp>

namespace coffret::delta {

/// A size in 256ths of a bit.
using Cost = std::uint64_t;
inline constexpr Cost one_bit = 256;

/// With one code for each byte value.
Cost entropy_cost(plugin::Input bytes);

/// With matches as well, for 1024 bytes of the data. It looks at about `sample_bytes`; there are at least 8.
Cost matching_cost_per_kib(plugin::Input data, std::size_t sample_bytes);

}  // namespace coffret::delta
