// Test input of several textures. The same size and seed give the same bytes everywhere.
#pragma once

#include <coffret/bytes.hpp>

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace coffret::test {

Bytes bytes_of(std::string_view text);

/// Incompressible.
Bytes random_bytes(std::size_t size, std::uint64_t seed = 1);

/// Words of a small vocabulary, some far more common than others.
Bytes text_bytes(std::size_t size, std::uint64_t seed = 1);

/// Independent bytes with geometric frequencies: no repeats to find, but deep Huffman trees.
Bytes skewed_bytes(std::size_t size, std::uint64_t seed = 1);

/// Runs of elements of `element_bytes`, between stretches of noise.
Bytes run_bytes(std::size_t size, std::uint64_t seed = 1, std::size_t element_bytes = 1);

/// Stretches of all the above, or just one of them, as the seed has it.
Bytes mixed_bytes(std::size_t size, std::uint64_t seed = 1);

}  // namespace coffret::test
