#include "bwt/noise.hpp"

namespace coffret::bwt {

// A chi-squared test of the pairs of neighbouring bytes. For n random pairs, the squares of the counts add up to about
// n * n / 65536 + n. A bias raises the sum, and so does any content that occurs twice, however evenly it is spread.
bool is_noise(plugin::Input bytes) {
  std::vector<std::uint32_t> counts(65536);
  for (std::size_t position = 1; position < bytes.size(); ++position) {
    ++counts[bytes[position - 1] * 256 + bytes[position]];
  }

  std::uint64_t squares = 0;
  for (const std::uint64_t count : counts) {
    squares += count * count;
  }

  const std::uint64_t size = bytes.size();
  return squares <= size * size / counts.size() + size + size / 32;
}

}  // namespace coffret::bwt
