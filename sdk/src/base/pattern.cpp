#include "base/pattern.hpp"

#include "base/composed_form.hpp"
#include "base/features.hpp"
#include "os/glob.hpp"

#include <algorithm>

namespace coffret {
namespace {

/// The position of a ']' after which the pattern is certain to be outside the bracket that opens at `start`.
std::size_t end_of_bracket(std::string_view pattern, std::size_t start) {
  // A ']' that comes first is a member of the set.
  const std::size_t first = std::min(pattern.find_first_not_of("!^", start + 1), pattern.size());
  const std::size_t end = pattern.find(']', first + 1);

  // A class such as [:digit:], or an escape, can hide a ']'.
  return pattern.find_first_of("[\\", first) > end ? end : std::max(pattern.rfind(']'), start);
}

}  // namespace

Glob::Glob(std::string_view pattern) : pattern_{composed_form(pattern)} {
  if (!is_ascii(pattern)) {
    unicode_feature.require();
  }
}

bool Glob::matches_start(const std::string& path) const {
  return matches(path, false);
}

bool Glob::matches_anywhere(const std::string& path) const {
  return matches(path, true);
}

std::vector<std::string> Glob::literals() const {
  std::vector<std::string> runs(1);
  for (std::size_t position = 0; position < pattern_.size(); ++position) {
    const char letter = pattern_[position];
    if (letter == '*' || letter == '?' || letter == '[') {
      runs.emplace_back();
      position = letter == '[' ? std::min(end_of_bracket(pattern_, position), pattern_.size()) : position;
    } else if (letter != '\\' || ++position < pattern_.size()) {
      runs.back() += pattern_[position];
    }
  }

  std::erase(runs, "");
  return runs;
}

bool Glob::matches(const std::string& path, bool anywhere) const {
  const std::string composed = composed_form(path);
  return os::glob_matches(pattern_, composed, anywhere, !is_ascii(composed) || !is_ascii(pattern_));
}

}  // namespace coffret
