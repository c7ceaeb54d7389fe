// Walking trees in sorted order, to any depth.
#pragma once

#include "disk/node_reader.hpp"

#include <filesystem>
#include <vector>

namespace coffret::disk {

void walk_trees(const std::vector<std::filesystem::path>& paths, const TreeOptions& options, OwnArchive own_archive,
                const Reporter& reporter, TakeEntry take, Detail detail = Detail::everything);

}  // namespace coffret::disk
