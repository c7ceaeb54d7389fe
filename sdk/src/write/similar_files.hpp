// SimilarFiles finds, for each file of a series, the earlier one that it has most in common with.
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
  /// `total_bytes` is about what all the files add up to. It takes a sixteenth of that.
  explicit SimilarFiles(std::size_t total_bytes);

  /// Files are numbered from 0. Returns the earlier one that has most of this one's features, if those are many.
  std::optional<std::uint32_t> add(ByteView file);

 private:
  /// The last file that had a feature.
  struct Slot {
    std::uint32_t feature_check = 0;
    std::uint32_t file = 0;
  };

  std::vector<Slot> slots_;
  std::uint32_t next_file_ = 0;
  std::vector<std::uint32_t> votes_;
};

}  // namespace coffret::write
