#include "jobs/selection_notes.hpp"

#include <coffret/text.hpp>

#include "options/path_choice.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

namespace coffret::cli {
namespace {

/// A glob such as "/cache" or "home\cache" is aimed at something. "*.tmp" and "build/" are given just in case.
bool is_aimed(std::string_view pattern) {
  return pattern.find_first_of("/\\\"") < std::max<std::size_t>(pattern.size() - 1, 1);
}

/// The unused globs that are aimed at something, and then those of any list of which nothing has matched.
std::vector<std::string> suspect_patterns(const Arguments& arguments, const std::vector<std::string>& unused_patterns) {
  std::unordered_set<std::string_view> unused{unused_patterns.begin(), unused_patterns.end()};
  const auto is_unused = [&unused](const std::string& pattern) { return unused.contains(pattern); };

  std::vector<std::string> suspects;
  std::ranges::copy_if(arguments.texts("exclude"), std::back_inserter(suspects), is_aimed);
  for (const std::string& list : arguments.texts("exclude-from")) {
    const std::vector<std::string>& listed = patterns_in(list, arguments);
    const bool is_idle = std::ranges::all_of(listed, is_unused);
    std::ranges::copy_if(listed, std::back_inserter(suspects), [is_idle](const std::string& pattern) {
      return !pattern.starts_with('#') && (is_idle || is_aimed(pattern));
    });
  }

  std::erase_if(suspects, [&unused](const std::string& pattern) { return unused.erase(pattern) == 0; });
  std::stable_partition(suspects.begin(), suspects.end(), is_aimed);
  return suspects;
}

std::string_view likely_mistake_in(std::string_view pattern) {
  if (pattern.starts_with('~')) {
    return "\n  ~ is not expanded in a glob";
  }
  if (pattern.starts_with('/') || pattern.starts_with("./") || pattern.starts_with("../")) {
    return "\n  with / or ./ in front, a glob must match from the start of a name in the archive, as \"list\" shows it";
  }
  if (pattern.starts_with('"') || pattern.starts_with('\'')) {
    return "\n  the quotes count as part of the glob";
  }
  return pattern.find('\\') != std::string_view::npos ? "\n  the parts of a path are separated by /" : "";
}

}  // namespace

bool note_empty_selection(const std::vector<std::string>& paths, const Arguments& arguments, Console& console) {
  const bool is_empty = paths.empty() && arguments.has("files-from");
  if (is_empty) {
    console.note("the list of paths is empty, so nothing is selected");
  }
  return is_empty;
}

void note_unused_excludes(const Arguments& arguments, Console& console) {
  constexpr std::size_t max_named = 3;

  const std::vector<std::string>& unused = console.unused_excludes();
  const std::vector<std::string> suspects = unused.empty() ? unused : suspect_patterns(arguments, unused);
  if (suspects.empty()) {
    return;
  }

  std::string names;
  for (std::size_t position = 0; position < std::min(suspects.size(), max_named); ++position) {
    names += fmt::format("{}\"{}\"", position == 0 ? "" : ", ", printable(suspects[position]));
  }
  if (suspects.size() > max_named) {
    names += fmt::format(" and {} more", suspects.size() - max_named);
  }
  console.note(fmt::format("nothing was excluded by {}{}", names, likely_mistake_in(suspects.front())));
}

}  // namespace coffret::cli
