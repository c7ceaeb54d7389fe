// The work that `create` and `add` have in common.
#pragma once

#include <coffret/writer.hpp>

#include "console/console.hpp"
#include "parsing/arguments.hpp"

#include <filesystem>
#include <vector>

namespace coffret::cli {

/// What the status line says meanwhile, since a codec cannot tell how far its training has come.
inline constexpr std::string_view training_step = "learning a dictionary...";

/// Throws what a Writer would, before any work is done.
void check_writer_options(const WriterOptions& options);

/// Trains first, if --train asks for it. Tells the progress bar how much there is.
void store_trees(Writer& writer, const std::vector<std::filesystem::path>& paths, const TreeOptions& options,
                 const Arguments& arguments, Console& console);

}  // namespace coffret::cli
