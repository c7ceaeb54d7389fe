// The set of paths that a new version does not inherit from the previous one, because they are removed or replaced.
#pragma once

#include <coffret/entry.hpp>

#include "format/path.hpp"

#include <set>
#include <string>
#include <string_view>

namespace coffret::versions {

class DroppedPaths {
 public:
  /// The path and all below it.
  void add_tree(const std::string& root) {
    for (auto next = spared_.lower_bound(root); next != spared_.end() && format::is_within(*next, root);) {
      next = spared_.erase(next);
    }
    if (!has_tree_around(root)) {
      trees_.insert(root);
    }
  }

  /// Exempts the path, and all below it, from the trees above it.
  void spare_tree(std::string root) { spared_.insert(std::move(root)); }

  /// The path alone.
  void add_directory(std::string path) { directories_.insert(std::move(path)); }

  bool has_tree_around(std::string_view path) const {
    while (!trees_.contains(path)) {
      if (path.empty() || spared_.contains(path)) {
        return false;
      }
      path = format::parent_of(path);
    }
    return true;
  }

  /// Only a directory can stay above a path that is replaced.
  bool contains(const Entry& entry) const {
    return has_tree_around(entry.path) || directories_.contains(entry.path) ||
           (entry.type != EntryType::directory &&
            (has_below(trees_, entry.path) || has_below(directories_, entry.path)));
  }

 private:
  using Paths = std::set<std::string, format::PathOrder>;

  static bool has_below(const Paths& paths, std::string_view path) {
    const auto next = paths.upper_bound(path);
    return next != paths.end() && format::is_within(*next, path);
  }

  Paths trees_;
  Paths directories_;
  Paths spared_;
};

}  // namespace coffret::versions
