// The globs that leave paths out, as TreeOptions::exclude describes them.
#pragma once

#include "base/glob_index.hpp"
#include "base/reporter.hpp"

#include <string>
#include <vector>

namespace coffret::format {

/// It remembers which globs have matched, so it is for one thread at a time.
class Exclusions {
 public:
  Exclusions() = default;
  explicit Exclusions(const std::vector<std::string>& patterns);

  /// Whether a glob matches this stored name, or a directory above it.
  bool contain(const std::string& path);

  /// For when every path has been seen.
  void report_unused(const Reporter& reporter);

 private:
  struct Rule {
    std::string as_given;
    bool is_anchored = false;
    bool is_used = false;
  };

  bool matches(std::size_t position, const std::string& path) const;
  bool is_covered_by_used_rule(const Rule& rule);

  std::vector<Rule> rules_;
  std::vector<Glob> globs_;  // one for each rule
  GlobIndex index_;
  std::vector<std::string> nameless_;  // such as "/" and "..", which can match nothing
};

}  // namespace coffret::format
