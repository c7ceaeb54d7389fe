// Tells when a stream's full table has stopped paying (lzw-streams.md, "Resets").
#pragma once

#include <cstdint>

namespace coffret::lzw {

/// The rule of the program compress, down to its rounding: a reset that moves changes all the later ones, so only the
/// very same rule is sure to give files that are no larger than its own.
class RatioWatch {
 public:
  /// No check is due before this much input.
  std::uint64_t next_check_bytes() const { return next_check_bytes_; }

  /// Whether the ratio of the whole stream is worse than at this table's last check. The output must not be empty.
  bool has_dropped(std::uint64_t input_bytes, std::uint64_t output_bytes) {
    const bool is_coarse = input_bytes >= coarse_input_bytes && output_bytes >= ratio_scale;
    const std::uint64_t ratio =
        is_coarse ? input_bytes / (output_bytes / ratio_scale) : input_bytes * ratio_scale / output_bytes;
    const bool is_worse = ratio < last_ratio_;

    last_ratio_ = is_worse ? 0 : ratio;
    next_check_bytes_ = input_bytes + check_gap_bytes;
    return is_worse;
  }

 private:
  static constexpr std::uint64_t check_gap_bytes = 10'000;
  static constexpr std::uint64_t ratio_scale = 256;
  static constexpr std::uint64_t coarse_input_bytes = std::uint64_t{8} << 20;

  std::uint64_t next_check_bytes_ = check_gap_bytes;
  std::uint64_t last_ratio_ = 0;
};

}  // namespace coffret::lzw
