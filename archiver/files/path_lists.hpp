// The files of --files-from and --exclude-from.
#pragma once

#include <string>
#include <vector>

namespace coffret::cli {

/// The names in a file, or on standard input for "-": one a line, whatever the line ends, without blank lines. With
/// `is_null_separated`, the bytes between zeros, as they are.
std::vector<std::string> read_name_list(const std::string& path, bool is_null_separated);

/// The same for globs, which lose the white space around them: nobody sees it, and it would keep them from matching.
/// For the same reason, lines must be Unicode. `may_be_null_separated` holds only for a file that has zero
/// bytes and no byte-order mark.
std::vector<std::string> read_pattern_list(const std::string& path, bool may_be_null_separated);

}  // namespace coffret::cli
