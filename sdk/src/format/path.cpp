#include "format/path.hpp"

#include <coffret/entry.hpp>

#include "format/limits.hpp"

#include <algorithm>
#include <cstring>

namespace coffret::format {
namespace {

/// Calls `visit` for each part, empty ones included.
template <class Visit>
void for_each_part(std::string_view path, Visit&& visit) {
  for (std::size_t slash = 0; (slash = path.find('/')) != std::string_view::npos; path.remove_prefix(slash + 1)) {
    visit(path.substr(0, slash));
  }
  visit(path);
}

}  // namespace

bool is_safe_path(std::string_view path) {
  bool is_safe = path.find('\0') == std::string_view::npos;
  for_each_part(path,
                [&](std::string_view part) { is_safe = is_safe && !part.empty() && part != "." && part != ".."; });
  return is_safe;
}

void check_path_limits(std::string_view path) {
  if (path.size() >= max_path_depth) {
    check_limit(path.size(), max_path_bytes, "the length of a path");
    check_limit(std::count(path.begin(), path.end(), '/') + 1, max_path_depth, "the depth of a path");
  }
}

bool path_less(std::string_view left, std::string_view right) {
  // Neighbouring paths share most of their bytes.
  constexpr std::size_t step = 8;
  while (std::min(left.size(), right.size()) >= step && std::memcmp(left.data(), right.data(), step) == 0) {
    left.remove_prefix(step);
    right.remove_prefix(step);
  }

  const auto [left_end, right_end] = std::mismatch(left.begin(), left.end(), right.begin(), right.end());
  if (left_end == left.end() || right_end == right.end()) {
    return right_end != right.end();
  }

  const auto rank = [](char byte) { return byte == '/' ? -1 : static_cast<unsigned char>(byte); };
  return rank(*left_end) < rank(*right_end);
}

bool is_within(std::string_view path, std::string_view root) {
  return root.empty() || (path.starts_with(root) && (path.size() == root.size() || path[root.size()] == '/'));
}

std::vector<std::string_view> split_path(std::string_view path) {
  std::vector<std::string_view> parts;
  for_each_part(path, [&parts](std::string_view part) {
    if (!part.empty() && part != ".") {
      parts.push_back(part);
    }
  });
  return parts;
}

std::string tidy_path(std::string_view path) {
  std::string tidy;
  for (const std::string_view part : split_path(path)) {
    tidy += tidy.empty() ? "" : "/";
    tidy += part;
  }
  return tidy;
}

std::string_view parent_of(std::string_view path) {
  const std::size_t slash = path.rfind('/');
  return path.substr(0, slash == std::string_view::npos ? 0 : slash);
}

std::string_view leaf_of(std::string_view path) {
  return path.substr(path.rfind('/') + 1);
}

std::string join_path(std::string_view parent, std::string_view rest) {
  std::string joined{parent};
  joined += parent.empty() || parent.ends_with('/') ? "" : "/";
  joined += rest;
  return joined;
}

}  // namespace coffret::format

namespace coffret {

std::string stored_name(std::string_view source) {
  std::string name;
  for (const std::string_view part : format::split_path(source)) {
    name = part == ".." ? "" : format::join_path(name, part);
  }
  return name;
}

}  // namespace coffret
