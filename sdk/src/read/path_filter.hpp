// Which entries a Selection takes.
#pragma once

#include <coffret/reader.hpp>

#include "base/pattern.hpp"
#include "base/reporter.hpp"
#include "format/exclusions.hpp"
#include "format/index.hpp"

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace coffret::read {

/// A path is read as loosely as it must be to name something, and no more. So the filter is shown segments before it
/// is asked about their entries, and tightens as it finds the names.
class PathFilter {
 public:
  explicit PathFilter(const Selection& paths);

  void exclude(const std::vector<std::string>& patterns) { exclusions_ = format::Exclusions{patterns}; }

  /// Whether showing it this segment could change anything.
  bool may_learn_from(const format::SegmentOutline& outline) const;
  void learn_from(const format::Segment& segment);

  bool may_select_from(const format::SegmentOutline& outline) const;
  bool selects(const std::string& path);

  void report_unused(const Reporter& reporter) const;

 private:
  enum class Reading { exact, either_form, glob };

  struct Wanted {
    std::string as_given;
    std::string path;
    std::optional<Glob> glob;
    Reading reading = Reading::glob;
    bool is_used = false;
  };

  using Table = std::multimap<std::string, std::size_t, std::less<>>;

  /// Calls `visit(wanted, reading)` for each wanted path that is `path` or lies above it.
  template <class Visit>
  void for_each_named(const std::string& path, Visit&& visit);

  std::vector<Wanted> wanted_;
  format::Exclusions exclusions_;
  Table by_path_;
  Table by_composed_path_;  // only those that are not ASCII
  std::vector<std::size_t> globs_;
};

}  // namespace coffret::read
