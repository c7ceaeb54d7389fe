// --dry-run: printing what a command would do, with nothing written and no content read.
#pragma once

#include <coffret/reader.hpp>
#include <coffret/writer.hpp>

#include "console/console.hpp"
#include "parsing/arguments.hpp"

#include <filesystem>
#include <vector>

namespace coffret::cli {

/// Prints each name that would be stored.
void dry_run_create(const std::vector<std::filesystem::path>& paths, const TreeOptions& tree,
                    const Arguments& arguments, Console& console);

/// Prints how the new version would differ from the one that `last` reads.
void dry_run_add(const Reader& last, const std::vector<std::filesystem::path>& paths, const TreeOptions& tree,
                 const Arguments& arguments, const Observer& observer, Console& console);

/// Prints each path below `directory` that would be written, and reports the files that are in the way.
void dry_run_extract(const Reader& reader, const std::filesystem::path& directory, const ExtractOptions& options,
                     Console& console);

}  // namespace coffret::cli
