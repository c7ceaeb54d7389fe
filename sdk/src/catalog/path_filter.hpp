// PathFilter says which entries a Selection takes. It also says which segments cannot hold any, so that they need not
// be read, and which of the wanted paths have matched nothing.
#pragma once

#include <coffret/reader.hpp>

#include "base/glob_index.hpp"
#include "base/reporter.hpp"
#include "format/exclusions.hpp"
#include "format/index.hpp"
#include "format/path.hpp"

#include <map>
#include <string>
#include <vector>

namespace coffret::catalog {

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

  void report_unused(const Reporter& reporter);

 private:
  enum class Reading { exact, either_form, glob };

  struct Wanted {
    std::string as_given;
    std::string path;
    bool has_wildcards = false;
    Reading reading = Reading::glob;
    bool is_used = false;

    /// Whether it may select paths that sort anywhere.
    bool is_loose() const { return reading == Reading::either_form || (reading == Reading::glob && has_wildcards); }
  };

  /// From a path to its position in `wanted_`.
  using Table = std::multimap<std::string, std::size_t, format::PathOrder>;

  /// Whether the segment may hold one of these paths, or something below one.
  static bool may_hold_any(const format::SegmentOutline& outline, const Table& paths);

  /// Calls `visit(wanted, reading)` for each wanted path that is `path` or lies above it.
  template <class Visit>
  void for_each_named(const std::string& path, Visit&& visit);

  void tighten(Wanted& wanted, Reading reading);

  std::vector<Wanted> wanted_;
  format::Exclusions exclusions_;
  Table by_path_;
  Table by_composed_path_;  // only those that are not ASCII

  // The paths with wildcards.
  std::vector<Glob> globs_;
  std::vector<std::size_t> glob_owners_;  // for each of those, its position in `wanted_`
  GlobIndex glob_index_;
  Table inexact_globs_;  // those that no entry has been found to be named by

  std::size_t loose_count_ = 0;
  std::size_t inexact_non_ascii_count_ = 0;
};

}  // namespace coffret::catalog
