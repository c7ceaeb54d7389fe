// How often each byte occurs.
#pragma once

#include <coffret/plugin.hpp>

#include <array>
#include <cstddef>
#include <cstdint>

namespace coffret::huffman {

inline constexpr std::size_t symbol_count = 256;

using Histogram = std::array<std::uint64_t, symbol_count>;

/// Adds the bytes to the counts.
void count_bytes(plugin::Input bytes, Histogram& histogram);

}  // namespace coffret::huffman
