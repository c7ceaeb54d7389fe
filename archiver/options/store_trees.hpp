// The work that `create` and `add` have in common.
#pragma once

#include <coffret/writer.hpp>

#include "console/console.hpp"
#include "parsing/arguments.hpp"

#include <filesystem>
#include <vector>

namespace coffret::cli {

/// Trains first, if --train asks for it. Tells the progress bar how much there is.
void store_trees(Writer& writer, const std::vector<std::filesystem::path>& paths, const TreeOptions& options,
                 const Arguments& arguments, Console& console);

}  // namespace coffret::cli
