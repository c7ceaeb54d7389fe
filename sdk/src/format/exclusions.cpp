#include "format/exclusions.hpp"

#include <coffret/entry.hpp>

#include "format/path.hpp"

#include <unordered_set>

namespace coffret::format {

Exclusions::Exclusions(const std::vector<std::string>& patterns) {
  std::unordered_set<std::string_view> seen;
  for (const std::string& pattern : patterns) {
    if (!seen.insert(pattern).second) {
      continue;
    }

    if (const std::string name = stored_name(pattern); name.empty()) {
      nameless_.push_back(pattern);
    } else {
      rules_.push_back({pattern, pattern.starts_with('/') || pattern.starts_with("./") || name != tidy_path(pattern)});
      globs_.emplace_back(name);
    }
  }
  index_ = GlobIndex{globs_};
}

bool Exclusions::contain(const std::string& path) {
  if (path.empty() || rules_.empty()) {
    return false;
  }

  bool is_excluded = false;
  index_.for_each_candidate(path, [&](std::size_t position) {
    Rule& rule = rules_[position];
    if (!(is_excluded && rule.is_used) && matches(position, path)) {
      is_excluded = rule.is_used = true;
    }
    return true;
  });
  return is_excluded;
}

void Exclusions::report_unused(const Reporter& reporter) {
  for (const std::string& pattern : nameless_) {
    reporter.unused_exclude(pattern);
  }
  for (const Rule& rule : rules_) {
    if (!rule.is_used && !is_covered_by_used_rule(rule)) {
      reporter.unused_exclude(rule.as_given);
    }
  }
}

bool Exclusions::matches(std::size_t position, const std::string& path) const {
  return rules_[position].is_anchored ? globs_[position].matches_start(path) : globs_[position].matches_anywhere(path);
}

/// As "cache/tmp" is by "cache": a walk does not enter what it leaves out, so that rule never had its turn.
bool Exclusions::is_covered_by_used_rule(const Rule& rule) {
  const std::string name = stored_name(rule.as_given);

  bool is_covered = false;
  index_.for_each_candidate(name, [&](std::size_t position) {
    is_covered = is_covered || (rules_[position].is_used && matches(position, name));
    return true;
  });
  return is_covered;
}

}  // namespace coffret::format
