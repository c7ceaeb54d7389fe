// SimilarFiles finds, for each file of a series, the earlier one that it has most in common with, and tells how much
// the files of different kinds have in common.
//
// A file's features are the hashes of short strings, taken at about one position in 256. The content picks those
// positions, so two files that share a passage share its features too, wherever it lies in them.
#pragma once

#include <coffret/bytes.hpp>

#include <cstdint>
#include <optional>
#include <vector>

namespace coffret::write {

class SimilarFiles {
 public:
  /// `total_bytes` is about what all the files add up to. It takes a tenth of that.
  explicit SimilarFiles(std::size_t total_bytes);

  /// Files are numbered from 0. Returns the earlier one that has most of this one's features, if those are many.
  std::optional<std::uint32_t> add(ByteView file, std::size_t kind);

  /// For each kind, how many features it has in common with this one; and so, for this one, how many it has.
  std::vector<std::uint64_t> count_shared_features(std::size_t kind, std::size_t kind_count) const;

 private:
  struct Slot {
    std::uint32_t feature_check = 0;
    std::uint32_t file = 0;   // the last that had the feature
    std::uint32_t kinds = 0;  // a bit for each that has it
  };

  std::vector<Slot> slots_;
  std::uint32_t next_file_ = 0;
  std::vector<std::uint32_t> votes_;
};

}  // namespace coffret::write
