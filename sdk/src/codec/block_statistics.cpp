#include "codec/block_statistics.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace coffret::codec {
namespace {

constexpr std::size_t window_count = 32;
constexpr std::size_t window_bytes = 512;
constexpr unsigned fraction_bits = 8;

/// log2 of a number from 1 to 2^32, in fixed point. Each squaring of the mantissa gives one more bit.
std::uint64_t fixed_log2(std::uint64_t number) {
  const auto whole = static_cast<unsigned>(std::bit_width(number) - 1);
  std::uint64_t mantissa = (number << 30) >> whole;
  std::uint64_t result = whole;

  for (unsigned bit = 0; bit < fraction_bits; ++bit) {
    mantissa = mantissa * mantissa >> 30;
    const std::uint64_t carry = mantissa >> 31;
    mantissa >>= carry;
    result = result << 1 | carry;
  }
  return result;
}

}  // namespace

BlockStatistics BlockStatistics::of(ByteView block) {
  std::array<std::uint32_t, 256> histogram{};
  std::uint64_t sampled = 0;
  std::uint64_t changes = 0;

  const std::size_t stride = std::max(window_bytes, block.size() / window_count);
  for (std::size_t start = 0; start < block.size(); start += stride) {
    const ByteView window = block.subspan(start, std::min(window_bytes, block.size() - start));
    std::uint8_t previous = window.front();
    for (const std::uint8_t byte : window) {
      ++histogram[byte];
      changes += byte != previous ? 1 : 0;
      previous = byte;
    }
    sampled += window.size();
  }
  if (sampled == 0) {
    return {};
  }

  std::uint64_t fixed_bits = sampled * fixed_log2(sampled);
  for (const std::uint32_t count : histogram) {
    fixed_bits -= count == 0 ? 0 : count * fixed_log2(count);
  }

  return {.is_nearly_all_runs = changes * 100 <= sampled,
          .entropy_coded_bytes = fixed_bits * block.size() / sampled >> (fraction_bits + 3)};
}

}  // namespace coffret::codec
