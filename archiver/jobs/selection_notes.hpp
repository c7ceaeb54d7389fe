// Notes for a user whose choice of paths has probably not done what was meant.
#pragma once

#include "console/console.hpp"
#include "parsing/arguments.hpp"

#include <string>
#include <vector>

namespace coffret::cli {

/// Whether the chosen `paths` come from an empty list. That selects nothing, though to the SDK no paths mean all.
bool note_empty_selection(const std::vector<std::string>& paths, const Arguments& arguments, Console& console);

/// For when the job is done: one note on the globs that left nothing out, and that are likely to be mistakes.
void note_unused_excludes(const Arguments& arguments, Console& console);

}  // namespace coffret::cli
