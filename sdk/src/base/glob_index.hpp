// An index of many globs, which finds the few that could match a path without trying them all.
//
// Each glob is filed under one run of its plain text, the one that the fewest other globs share. It can match only a
// path that contains that text, and the texts in a path are found by binary search from each of its bytes.
#pragma once

#include "base/pattern.hpp"

#include <bitset>
#include <functional>
#include <string>
#include <vector>

namespace coffret {

class GlobIndex {
 public:
  GlobIndex() = default;

  /// A glob is known by its position in `globs`.
  explicit GlobIndex(const std::vector<Glob>& globs);

  /// Calls `visit`, once or more, for each glob that could match. If that returns false, the glob leaves the index.
  void for_each_candidate(const std::string& path, const std::function<bool(std::size_t)>& visit);

 private:
  struct Bucket {
    std::string text;
    std::vector<std::size_t> globs;
  };

  std::vector<Bucket> buckets_;  // sorted by their text
  std::vector<std::size_t> without_text_;
  std::bitset<256> first_bytes_;
};

}  // namespace coffret
