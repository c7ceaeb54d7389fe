#include "catalog/path_filter.hpp"

#include "base/composed_form.hpp"
#include "base/features.hpp"
#include "format/path.hpp"

#include <algorithm>

namespace coffret::catalog {

PathFilter::PathFilter(const Selection& paths) {
  for (const std::string& given : paths) {
    if (given.empty()) {
      throw Error{ErrorCode::invalid_argument, "an empty path selects nothing"};
    }

    const std::size_t position = wanted_.size();
    Wanted& wanted = wanted_.emplace_back(Wanted{given, format::tidy_path(given)});
    wanted.is_used = wanted.path.empty();

    by_path_.emplace(wanted.path, position);
    if (!is_ascii(wanted.path)) {
      by_composed_path_.emplace(composed_form(wanted.path), position);
    }
    if (wanted.path.find_first_of("*?[\\") != std::string::npos) {
      wanted.has_wildcards = true;
      globs_.emplace_back(wanted.path);
      glob_owners_.push_back(position);
      inexact_globs_.emplace(wanted.path, position);
    }
  }

  glob_index_ = GlobIndex{globs_};
  loose_count_ = globs_.size();
  inexact_non_ascii_count_ = by_composed_path_.size();
}

bool PathFilter::may_hold_any(const format::SegmentOutline& outline, const Table& paths) {
  if (const auto next = paths.lower_bound(outline.lowest_path); next != paths.end() && outline.may_hold(next->first)) {
    return true;
  }

  // A path that sorts before the segment counts only if it is a directory above the segment's first.
  for (std::string_view above = outline.lowest_path; !above.empty();) {
    above = format::parent_of(above);
    if (paths.contains(above)) {
      return true;
    }
  }
  return false;
}

template <class Visit>
void PathFilter::for_each_named(const std::string& path, Visit&& visit) {
  const auto visit_ancestors = [&](const Table& table, std::string_view name, Reading reading) {
    for (std::size_t end = 0; end != std::string_view::npos;) {
      const auto [first, last] = table.equal_range(name.substr(0, end));
      std::for_each(first, last, [&](const auto& row) { visit(wanted_[row.second], reading); });
      end = end == name.size() ? std::string_view::npos : std::min(name.find('/', end + 1), name.size());
    }
  };

  visit_ancestors(by_path_, path, Reading::exact);
  if (!by_composed_path_.empty() && !is_ascii(path)) {
    visit_ancestors(by_composed_path_, composed_form(path), Reading::either_form);
  }
}

void PathFilter::tighten(Wanted& wanted, Reading reading) {
  if (reading >= wanted.reading) {
    return;
  }

  loose_count_ -= wanted.is_loose() ? 1 : 0;
  wanted.reading = reading;
  loose_count_ += wanted.is_loose() ? 1 : 0;

  if (reading == Reading::exact) {
    inexact_globs_.erase(wanted.path);
    inexact_non_ascii_count_ -= is_ascii(wanted.path) ? 0 : 1;
  }
}

bool PathFilter::may_learn_from(const format::SegmentOutline& outline) const {
  return inexact_non_ascii_count_ > 0 || may_hold_any(outline, inexact_globs_);
}

void PathFilter::learn_from(const format::Segment& segment) {
  // A plain ASCII path has only one reading.
  if (globs_.empty() && by_composed_path_.empty()) {
    return;
  }

  for (const format::Piece& piece : segment.pieces) {
    for_each_named(piece.entry.path, [this](Wanted& wanted, Reading reading) { tighten(wanted, reading); });
  }
}

bool PathFilter::may_select_from(const format::SegmentOutline& outline) const {
  return wanted_.empty() || loose_count_ > 0 || may_hold_any(outline, by_path_);
}

bool PathFilter::selects(const std::string& path) {
  if (wanted_.empty()) {
    return !exclusions_.contain(path);
  }

  bool is_selected = false;
  for_each_named(path, [&](Wanted& wanted, Reading reading) {
    if (reading <= wanted.reading) {
      is_selected = wanted.is_used = true;
    }
  });

  glob_index_.for_each_candidate(path, [&](std::size_t glob) {
    Wanted& wanted = wanted_[glob_owners_[glob]];
    const bool is_still_glob = wanted.reading == Reading::glob;
    if (is_still_glob && !(is_selected && wanted.is_used) && globs_[glob].matches_start(path)) {
      is_selected = wanted.is_used = true;
    }
    return is_still_glob;
  });
  return is_selected && !exclusions_.contain(path);
}

void PathFilter::report_unused(const Reporter& reporter) {
  exclusions_.report_unused(reporter);

  for (const Wanted& wanted : wanted_) {
    if (!wanted.is_used) {
      const bool may_be_in_other_form = !unicode_feature.is_built && !is_ascii(wanted.path);
      reporter.problem(wanted.as_given, may_be_in_other_form
                                            ? unicode_feature.absence().within("not in the archive as typed")
                                            : Error{ErrorCode::not_found, "not in the archive", {Remedy::check_path}});
    }
  }
}

}  // namespace coffret::catalog
