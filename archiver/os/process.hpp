// The running program: where it lies, what it has loaded, and handing over to another.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace coffret::cli::os {

std::filesystem::path program_path();

/// Runs that program in place of this one, with the same streams. Returns only if there is no such program.
void replace_process(const std::filesystem::path& program, std::vector<std::string> words);

/// A symbol of a library that is loaded already. Null if it is not, or has no such symbol.
void* find_loaded_symbol(const std::string& library, const char* name);

}  // namespace coffret::cli::os
