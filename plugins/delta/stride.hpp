// Finds the size of records. In a table, a byte is near to the byte one record before it: the upper bytes of its
// numbers change slowly, or not at all. The distance between two bytes is their difference modulo 256, up to 15.
#pragma once

#include "delta/table.hpp"

#include <array>

namespace coffret::delta {

/// The longest stride that the encoder finds by itself.
inline constexpr std::size_t max_found_stride_bytes = 64;

/// The bytes that are looked at in one place.
inline constexpr std::size_t spot_bytes = 128 + max_found_stride_bytes;

/// The multiples of the true stride do about as well as it does. So may its half, if there are two like channels.
struct Strides {
  std::size_t nearest;   ///< The shortest of those at which bytes are nearest, but for chance.
  std::size_t shortest;  ///< The shortest of those that do about as well.
};

/// Looks at `spot_count` places spread over the data, which has at least `spot_bytes`.
Strides find_strides(plugin::Input data, std::size_t spot_count);

/// How much each column changes from one record to the next: its mean distance, from 0 to `all_far`.
class Profile {
 public:
  static constexpr int all_far = 240;

  /// Looks at the first few dozen records. The data has at least 64 bytes and four records, and starts with column 0.
  Profile(plugin::Input data, std::size_t stride_bytes);

  /// Of the column that changes least, and of the one that changes most.
  int least() const { return least_; }
  int most() const { return most_; }

  /// Whether the records are short and no column is noise, as with the pixels of a photograph.
  bool is_smooth() const;

  /// Whether the data is neither noise nor constant at this stride.
  bool has_order() const;

  /// Whether the other one, of the same stride, may be of a later part of the same table.
  bool resembles(const Profile& other) const;

 private:
  std::size_t stride_bytes_;
  std::array<std::uint8_t, max_stride_bytes> mean_distances_{};
  std::uint8_t least_ = all_far;
  std::uint8_t most_ = 0;
};

}  // namespace coffret::delta
