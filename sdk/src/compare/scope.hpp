// The set of paths that a comparison looks at: those that the caller chose, without those that it excluded.
#pragma once

#include <coffret/compare.hpp>

#include "catalog/indexed_archive.hpp"
#include "catalog/path_filter.hpp"
#include "format/exclusions.hpp"

#include <string>

namespace coffret::compare {

class Scope {
 public:
  enum class Verdict { outside, on_the_way, inside };

  explicit Scope(const CompareOptions& options) : filter_{options.paths}, exclusions_{options.exclude} {}

  /// Comes first, for each archive, so that a path which names an entry is not taken for a glob.
  void learn_from(catalog::IndexedArchive& archive);

  /// `path` exists on one side at least.
  Verdict judge(const std::string& path);

  void report_unused(const Reporter& reporter) {
    filter_.report_unused(reporter);
    exclusions_.report_unused(reporter);
  }

 private:
  bool may_select_below(const std::string& path) const;

  catalog::PathFilter filter_;
  format::Exclusions exclusions_;
};

}  // namespace coffret::compare
