#include "analysis/histogram.hpp"

#include <coffret/text.hpp>

#include <algorithm>
#include <cmath>

namespace coffret::cli {

void Histogram::add(ByteView bytes) {
  // With one table, each byte of a run would wait for the count of the byte before it.
  constexpr std::size_t lane_count = 4;
  std::array<std::array<std::uint64_t, 256>, lane_count> lanes{};

  total += bytes.size();
  for (; bytes.size() >= lane_count; bytes = bytes.subspan(lane_count)) {
    ++lanes[0][bytes[0]];
    ++lanes[1][bytes[1]];
    ++lanes[2][bytes[2]];
    ++lanes[3][bytes[3]];
  }
  for (const std::uint8_t byte : bytes) {
    ++counts[byte];
  }

  for (std::size_t byte = 0; byte < counts.size(); ++byte) {
    counts[byte] += lanes[0][byte] + lanes[1][byte] + lanes[2][byte] + lanes[3][byte];
  }
}

std::vector<std::uint8_t> Histogram::by_frequency() const {
  std::vector<std::uint8_t> values;
  for (std::size_t byte = 0; byte < counts.size(); ++byte) {
    if (counts[byte] > 0) {
      values.push_back(static_cast<std::uint8_t>(byte));
    }
  }

  std::sort(values.begin(), values.end(), [this](std::uint8_t left, std::uint8_t right) {
    return counts[left] != counts[right] ? counts[left] > counts[right] : left < right;
  });
  return values;
}

double Histogram::entropy() const {
  double bits = 0;
  for (const std::uint8_t byte : by_frequency()) {
    bits -= share_of(byte) * std::log2(share_of(byte));
  }
  return bits;
}

std::string byte_label(std::uint8_t byte) {
  std::string character(1, static_cast<char>(byte));
  if (is_visible_ascii(byte)) {
    return character;
  }

  const std::string escaped = byte == ' ' ? "SP" : printable(character);
  return escaped.substr(escaped.size() - 2);
}

}  // namespace coffret::cli
