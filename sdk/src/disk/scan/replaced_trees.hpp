// Works out which paths of the previous version an `add` replaces, so that files deleted on disk leave the new one.
#pragma once

#include <coffret/writer.hpp>

#include "base/reporter.hpp"
#include "write/merger.hpp"

#include <filesystem>
#include <set>
#include <string>
#include <vector>

namespace coffret::disk {

struct ReplacedTrees {
  std::vector<std::filesystem::path> to_walk;

  /// The stored names of directories that stay as they were, and that a walk must skip.
  std::set<std::string> spared;
};

/// Drops what the version before has under these paths. A directory that looks like the place of a disk that is not
/// mounted is a problem. It is spared if it is one of the paths, or is recorded as a mount point.
ReplacedTrees drop_replaced_trees(const std::vector<std::filesystem::path>& paths, const TreeOptions& options,
                                  write::EarlierPaths& earlier, const Reporter& reporter);

}  // namespace coffret::disk
