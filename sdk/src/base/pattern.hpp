// Glob is a pattern for paths, for selecting and excluding entries. It matches alike in every locale.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace coffret {

/// A shell glob in which '*' and '?' also match '/'. Either Unicode form of a name matches.
class Glob {
 public:
  explicit Glob(std::string_view pattern);

  /// Whether it matches the whole path or one of the directories above it.
  bool matches_start(const std::string& path) const;

  /// The same, also trying each tail of the path that follows a '/'.
  bool matches_anywhere(const std::string& path) const;

  /// Runs of plain text that the composed form of every matching path contains. They need not be all.
  std::vector<std::string> literals() const;

 private:
  bool matches(const std::string& path, bool anywhere) const;

  std::string pattern_;
};

}  // namespace coffret
