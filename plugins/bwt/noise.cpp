// A chi-squared test of the pairs of neighbouring bytes. For n random pairs, the squares of the counts add up to about
// n * n / 65536 + n. A bias raises the sum, and so does any content that occurs twice, however evenly it is spread.
#include "bwt/noise.hpp"

namespace coffret::bwt {
namespace {

constexpr std::size_t pair_count = 65536;

std::uint64_t squares_of_noise(std::uint64_t size_bytes) {
  return size_bytes * size_bytes / pair_count + size_bytes;
}

bool are_squares_within(plugin::Input bytes, std::uint64_t limit) {
  std::vector<std::uint32_t> counts(pair_count);
  std::uint64_t squares = 0;

  for (std::size_t position = 1; position < bytes.size() && squares <= limit; ++position) {
    squares += 2 * std::uint64_t{counts[bytes[position - 1] * 256 + bytes[position]]++} + 1;
  }
  return squares <= limit;
}

}  // namespace

bool is_noise(plugin::Input text) {
  return are_squares_within(text, squares_of_noise(text.size()) + text.size() / 32);
}

bool is_nearly_noise(plugin::Input column) {
  // An eighth more is what a column has if about one byte in fifty can be predicted, and coding noise costs that much.
  const std::uint64_t squares = squares_of_noise(column.size());
  return are_squares_within(column, squares + squares / 8);
}

}  // namespace coffret::bwt
