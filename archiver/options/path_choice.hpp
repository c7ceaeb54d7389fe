// The options that name paths and leave paths out, on disk or in an archive.
#pragma once

#include "parsing/arguments.hpp"

#include <string>
#include <vector>

namespace coffret::cli {

inline constexpr Option files_from_option{"files-from", 'T', "FILE", "read more paths from FILE, one a line", true};
inline constexpr Option exclude_option{"exclude", '\0', "GLOB", "leave out what matches GLOB", true};
inline constexpr Option exclude_from_option{"exclude-from", 'X', "FILE", "read more such globs from FILE, one a line",
                                            true};
inline constexpr Option exclude_vcs_option{"exclude-vcs", '\0', "",
                                           "leave out .git, .gitignore, .hg, .svn and the like"};
inline constexpr Option null_option{"null", '\0', "", "the names in those files end with a zero byte"};

bool has_path_lists(const Arguments& arguments);

/// For a command in which --null is about those lists alone.
void check_null_option(const Arguments& arguments);

/// The operands after the archive, and the names from --files-from.
std::vector<std::string> chosen_paths(const Arguments& arguments);

/// The globs in this file of --exclude-from. It may be a pipe, so it is read only once.
const std::vector<std::string>& patterns_in(const std::string& list, const Arguments& arguments);

std::vector<std::string> excluded_patterns(const Arguments& arguments);

}  // namespace coffret::cli
