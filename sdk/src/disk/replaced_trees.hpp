// What the paths that are added to an archive take the place of.
#pragma once

#include <coffret/writer.hpp>

#include "base/reporter.hpp"
#include "write/merger.hpp"

#include <filesystem>
#include <vector>

namespace coffret::disk {

/// Drops what the version before has under these paths, and returns those that are left to walk.
std::vector<std::filesystem::path> drop_replaced_trees(const std::vector<std::filesystem::path>& paths,
                                                       const TreeOptions& options, write::Merger& merger,
                                                       const Reporter& reporter);

write::Trust trust_in(const Entry& entry, const TreeOptions& options);

}  // namespace coffret::disk
