// The form and the order of paths in an archive (container.md, "Paths").
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace coffret::format {

/// Relative, not empty, and without a zero byte or a part that is empty, "." or "..".
bool is_safe_path(std::string_view path);

/// Throws ErrorCode::limit_exceeded if the path is too long or too deep.
void check_path_limits(std::string_view path);

/// By bytes, except that '/' comes first. A directory is then followed directly by all that is below it.
bool path_less(std::string_view left, std::string_view right);

/// `path_less` for sets and maps.
struct PathOrder {
  using is_transparent = void;
  bool operator()(std::string_view left, std::string_view right) const { return path_less(left, right); }
};

/// Whether `path` is `root` or lies below it.
bool is_within(std::string_view path, std::string_view root);

/// The parts between slashes, leaving out those that are empty or ".".
std::vector<std::string_view> split_path(std::string_view path);

/// The path without its empty and "." parts, so also without a '/' at either end.
std::string tidy_path(std::string_view path);

/// Before the last '/'; empty if there is none.
std::string_view parent_of(std::string_view path);

/// After the last '/'.
std::string_view leaf_of(std::string_view path);

/// Joins two paths, of which the first may be empty.
std::string join_path(std::string_view parent, std::string_view rest);

}  // namespace coffret::format
