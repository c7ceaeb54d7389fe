// Made-up programs, with the common instructions in about their usual shares. The same size and seed give the same
// bytes everywhere. Calls go to 16 functions and addresses to 16 places, and branches stay near.
#pragma once

#include <coffret/bytes.hpp>

#include <cstddef>
#include <cstdint>

namespace coffret::test {

Bytes x86_64_code_bytes(std::size_t size, std::uint64_t seed = 1);
Bytes x86_32_code_bytes(std::size_t size, std::uint64_t seed = 1);

/// It starts on a page.
Bytes arm64_code_bytes(std::size_t size, std::uint64_t seed = 1);

}  // namespace coffret::test
