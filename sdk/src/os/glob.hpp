// The system's matcher of shell globs, made independent of the process's locale.
#pragma once

#include <string>

namespace coffret::os {

/// Whether `pattern` matches `path` or a directory above it; '*' and '?' also match '/'. With `anywhere`, each tail of
/// the path that follows a '/' is tried too. With `is_utf8`, '?' is one character and not one byte, which is slower.
bool glob_matches(const std::string& pattern, const std::string& path, bool anywhere, bool is_utf8);

}  // namespace coffret::os
