// The search for what a mistyped name was meant to be, behind every "did you mean".
#pragma once

#include <cstddef>
#include <filesystem>
#include <limits>
#include <string>
#include <string_view>

namespace coffret::cli {

/// It is shown names, and keeps the one most like the typed one: the same but for case or a few edits, or
/// the same with more at its end. A path may also be in another directory.
class Nearest {
 public:
  explicit Nearest(std::string_view typed);

  void consider(std::string_view name);

  /// Empty if none was near enough.
  const std::string& best() const { return best_; }

 private:
  static constexpr std::size_t too_far = std::numeric_limits<std::size_t>::max();

  std::size_t cost_of(std::string_view name) const;

  std::string typed_;
  std::size_t max_edits_;
  std::string best_;
  std::size_t best_cost_ = too_far;
};

/// For a path, absolute or from `base`, that does not exist: a path like it that does, or else one in a directory that
/// does. Empty if there is none.
std::string nearest_on_disk(const std::filesystem::path& base, const std::filesystem::path& typed);

/// A further line for a message; nothing if `meant` is empty.
std::string did_you_mean(std::string_view meant);

}  // namespace coffret::cli
