#include "format/exclusions.hpp"

#include <coffret/entry.hpp>

#include "format/path.hpp"

#include <algorithm>

namespace coffret::format {

Exclusions::Exclusions(const std::vector<std::string>& patterns) {
  for (const std::string& pattern : patterns) {
    if (const std::string name = stored_name(pattern); !name.empty()) {
      const bool is_anchored = pattern.starts_with('/') || pattern.starts_with("./") || name != tidy_path(pattern);
      (is_anchored ? anchored_ : unanchored_).emplace_back(name);
    }
  }
}

bool Exclusions::contain(const std::string& path) const {
  const auto matches_start = [&](const Glob& glob) { return glob.matches_start(path); };
  const auto matches_anywhere = [&](const Glob& glob) { return glob.matches_anywhere(path); };

  return !path.empty() && (std::any_of(anchored_.begin(), anchored_.end(), matches_start) ||
                           std::any_of(unanchored_.begin(), unanchored_.end(), matches_anywhere));
}

}  // namespace coffret::format
