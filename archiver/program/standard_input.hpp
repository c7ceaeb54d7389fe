// Standard input can be read only once. A second reader would find it empty, and take that for an empty list or file.
#pragma once

#include "parsing/arguments.hpp"

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

namespace coffret::cli {

/// Whether a file that is to be read is "-", or another name for standard input such as /dev/stdin or /dev/fd/0.
bool is_standard_input(const std::string& file);

/// How many files of their own these paths would make of standard input, if they were stored.
std::size_t count_stored_standard_inputs(const std::vector<std::filesystem::path>& paths, const Arguments& arguments);

/// Throws a UsageError if the options and `other_readers` together would read it more than once.
void check_standard_input(const Arguments& arguments, std::size_t other_readers);

}  // namespace coffret::cli
