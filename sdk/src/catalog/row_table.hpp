// Finds the rows of one catalog segment by their paths. It is a hash table, since a search among the paths themselves
// would miss the processor's cache at each step.
#pragma once

#include "format/segment.hpp"

#include <algorithm>
#include <numeric>
#include <optional>
#include <vector>

namespace coffret::catalog {

class RowTable {
 public:
  explicit RowTable(const format::Segment& segment) : bucket_starts_(segment.pieces.size() / rows_per_bucket + 2) {
    for (const format::Piece& piece : segment.pieces) {
      keys_.push_back(first_key_of(piece.entry.path) + keys_.size());
      bucket_starts_[bucket_of(keys_.back()) + 1] += 1;
    }
    std::ranges::sort(keys_);
    std::partial_sum(bucket_starts_.begin(), bucket_starts_.end(), bucket_starts_.begin());
  }

  /// The last row with this path, up to `last_row`. `segment` is the one that the table was made from.
  std::optional<std::size_t> find(const format::Segment& segment, std::string_view path, std::uint64_t last_row) const {
    const std::uint64_t first_key = first_key_of(path);
    const std::size_t bucket = bucket_of(first_key);
    const auto begin = keys_.begin() + bucket_starts_[bucket];

    auto key = std::upper_bound(begin, keys_.begin() + bucket_starts_[bucket + 1],
                                first_key + std::min(last_row, format::max_segment_pieces - 1));
    while (key != begin && *--key >= first_key) {
      if (const std::size_t row = *key - first_key; segment.pieces[row].entry.path == path) {
        return row;
      }
    }
    return std::nullopt;
  }

 private:
  static constexpr std::size_t rows_per_bucket = 8;

  /// The key that this path would have in the first row.
  static std::uint64_t first_key_of(std::string_view path) {
    return format::checksum(view_as_bytes(path)) / format::max_segment_pieces * format::max_segment_pieces;
  }

  /// It rises with the key, so the sorted keys of one bucket lie together.
  std::size_t bucket_of(std::uint64_t key) const { return (key >> 32) * (bucket_starts_.size() - 1) >> 32; }

  std::vector<std::uint64_t> keys_;           // for each row a hash of its path, with its number in the low bits
  std::vector<std::uint16_t> bucket_starts_;  // in `keys_`, and then its end
};

}  // namespace coffret::catalog
