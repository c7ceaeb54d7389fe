// The globs that leave paths out, as TreeOptions::exclude describes them.
#pragma once

#include "base/pattern.hpp"

#include <string>
#include <vector>

namespace coffret::format {

class Exclusions {
 public:
  Exclusions() = default;
  explicit Exclusions(const std::vector<std::string>& patterns);

  /// Whether a glob matches this stored name, or a directory above it.
  bool contain(const std::string& path) const;

 private:
  std::vector<Glob> anchored_;
  std::vector<Glob> unanchored_;
};

}  // namespace coffret::format
