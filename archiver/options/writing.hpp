// The options of the commands that write an archive.
#pragma once

#include <coffret/writer.hpp>

#include "parsing/arguments.hpp"

#include <filesystem>
#include <vector>

namespace coffret::cli {

/// Those that say how content is coded.
std::vector<Option> coding_options();

/// The options that choose files and say how they are stored, with the command's own after them.
std::vector<Option> with_writing_options(const std::vector<Option>& own);

/// The operands after the archive, and the names from --files-from.
std::vector<std::filesystem::path> input_paths(const Arguments& arguments);

TreeOptions tree_options(const Arguments& arguments);

/// All but the passphrase.
WriterOptions writer_options(const Arguments& arguments, Observer observer);

}  // namespace coffret::cli
