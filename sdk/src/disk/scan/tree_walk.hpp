// Walking trees in sorted order, to any depth.
#pragma once

#include "disk/scan/node_reader.hpp"

#include <filesystem>
#include <memory>
#include <vector>

namespace coffret::disk {

/// Null if there are too few threads or descriptors to read ahead.
std::unique_ptr<ReadAheadPool> make_read_ahead_pool(unsigned threads, write::CutRule rule);

/// `walk.take` and `walk.reporter` are called in order, on the calling thread.
void walk_trees(const std::vector<std::filesystem::path>& paths, const Walk& walk);

}  // namespace coffret::disk
