#include "delta/stride.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>

namespace coffret::delta {
namespace {

// Every CPU that matters has vectors of this size, and the compiler emulates them on any other.
using Lanes [[gnu::vector_size(16)]] = std::uint8_t;
constexpr std::size_t lane_count = sizeof(Lanes);

// Sixteen distances fit in a lane's sum, and a profile has two sums.
constexpr std::uint8_t far = 15;
constexpr std::size_t max_profile_rows = 32;

Lanes load_lanes(const std::uint8_t* bytes) {
  Lanes lanes;
  std::memcpy(&lanes, bytes, sizeof lanes);
  return lanes;
}

Lanes lesser(Lanes left, Lanes right) {
  return left < right ? left : right;
}

Lanes distances(const std::uint8_t* left, const std::uint8_t* right) {
  const Lanes difference = load_lanes(left) - load_lanes(right);
  return lesser(lesser(difference, -difference), Lanes{} + far);
}

std::uint32_t sum_of(Lanes lanes) {
  std::array<std::uint64_t, 2> halves{};
  std::memcpy(halves.data(), &lanes, sizeof lanes);

  constexpr std::uint64_t even_bytes = 0x00ff00ff00ff00ff;
  const std::uint64_t pairs = (halves[0] & even_bytes) + (halves[0] >> 8 & even_bytes) + (halves[1] & even_bytes) +
                              (halves[1] >> 8 & even_bytes);
  return static_cast<std::uint32_t>(pairs * 0x0001000100010001 >> 48);
}

std::uint32_t spot_distance(const std::uint8_t* spot, std::size_t stride_bytes) {
  Lanes sums{};
#pragma GCC unroll 8
  for (std::size_t position = max_found_stride_bytes; position < spot_bytes; position += lane_count) {
    sums += distances(spot + position, spot + position - stride_bytes);
  }
  return sum_of(sums);
}

}  // namespace

Strides find_strides(plugin::Input data, std::size_t spot_count) {
  std::array<std::uint32_t, max_found_stride_bytes> totals{};
  for (std::size_t spot = 0; spot < spot_count; ++spot) {
    const std::uint8_t* start = data.data() + (data.size() - spot_bytes) * (2 * spot + 1) / (2 * spot_count);
    for (std::size_t stride_bytes = 1; stride_bytes <= max_found_stride_bytes; ++stride_bytes) {
      totals[stride_bytes - 1] += spot_distance(start, stride_bytes);
    }
  }

  const std::uint32_t least = std::ranges::min(totals);
  const auto first_within = [&totals](std::uint32_t limit) {
    const auto is_within = [limit](std::uint32_t total) { return total <= limit; };
    return static_cast<std::size_t>(std::ranges::find_if(totals, is_within) - totals.begin()) + 1;
  };
  return {.nearest = first_within(least + least / 64), .shortest = first_within(least + least / 8)};
}

Profile::Profile(plugin::Input data, std::size_t stride_bytes) : stride_bytes_{stride_bytes} {
  // A lane adds up one column. Short records are taken several to a row, so that few lanes are idle.
  const std::size_t records_per_row = std::max<std::size_t>(lane_count / stride_bytes, 1);
  const std::size_t row_bytes = records_per_row * stride_bytes;
  const std::size_t row_count = std::min(max_profile_rows, (data.size() - stride_bytes - lane_count) / row_bytes);

  std::array<std::uint16_t, max_stride_bytes + lane_count> sums{};
  for (std::size_t column = 0; column < row_bytes; column += lane_count) {
    std::array<Lanes, 2> halves{};
    for (std::size_t row = 0; row < row_count; ++row) {
      const std::uint8_t* bytes = data.data() + row * row_bytes + column;
      halves[row % 2] += distances(bytes, bytes + stride_bytes);
    }

    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      sums[column + lane] = static_cast<std::uint16_t>(halves[0][lane] + halves[1][lane]);
    }
  }

  const std::size_t reciprocal = (std::size_t{1} << 16) / (row_count * records_per_row);
  for (std::size_t column = 0; column < stride_bytes; ++column) {
    std::size_t total = 0;
    for (std::size_t lane = column; lane < row_bytes; lane += stride_bytes) {
      total += sums[lane];
    }

    mean_distances_[column] = static_cast<std::uint8_t>(16 * total * reciprocal >> 16);
    least_ = std::min(least_, mean_distances_[column]);
    most_ = std::max(most_, mean_distances_[column]);
  }
}

bool Profile::is_smooth() const {
  return stride_bytes_ <= 4 && most_ <= 3 * all_far / 4;
}

bool Profile::has_order() const {
  return (least_ <= all_far / 2 || is_smooth()) && most_ > 0;
}

bool Profile::resembles(const Profile& other) const {
  for (std::size_t column = 0; column < stride_bytes_; ++column) {
    if (std::abs(mean_distances_[column] - other.mean_distances_[column]) > 4 * all_far / 5) {
      return false;
    }
  }
  return has_order() == other.has_order() && std::abs(least_ - other.least_) <= all_far / 3;
}

}  // namespace coffret::delta
