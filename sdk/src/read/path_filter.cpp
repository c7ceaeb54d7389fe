#include "read/path_filter.hpp"

#include "base/composed_form.hpp"
#include "base/features.hpp"
#include "format/path.hpp"

#include <algorithm>

namespace coffret::read {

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
      wanted.glob.emplace(wanted.path);
      globs_.push_back(position);
    }
  }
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

bool PathFilter::may_learn_from(const format::SegmentOutline& outline) const {
  return std::any_of(wanted_.begin(), wanted_.end(), [&](const Wanted& wanted) {
    return wanted.reading != Reading::exact &&
           (!is_ascii(wanted.path) || (wanted.glob && outline.may_hold_within(wanted.path)));
  });
}

void PathFilter::learn_from(const format::Segment& segment) {
  // A plain ASCII path has only one reading.
  if (globs_.empty() && by_composed_path_.empty()) {
    return;
  }

  for (const format::Piece& piece : segment.pieces) {
    for_each_named(piece.entry.path,
                   [](Wanted& wanted, Reading reading) { wanted.reading = std::min(wanted.reading, reading); });
  }
}

bool PathFilter::may_select_from(const format::SegmentOutline& outline) const {
  return wanted_.empty() || std::any_of(wanted_.begin(), wanted_.end(), [&](const Wanted& wanted) {
           const bool is_loose =
               wanted.reading == Reading::either_form || (wanted.reading == Reading::glob && wanted.glob);
           return is_loose || outline.may_hold_within(wanted.path);
         });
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

  for (const std::size_t position : globs_) {
    Wanted& wanted = wanted_[position];
    if (wanted.reading == Reading::glob && wanted.glob->matches_start(path)) {
      is_selected = wanted.is_used = true;
    }
  }
  return is_selected && !exclusions_.contain(path);
}

void PathFilter::report_unused(const Reporter& reporter) const {
  for (const Wanted& wanted : wanted_) {
    if (!wanted.is_used) {
      const bool may_be_in_other_form = !unicode_feature.is_built && !is_ascii(wanted.path);
      reporter.problem(wanted.as_given, may_be_in_other_form
                                            ? unicode_feature.absence().within("not in the archive as typed")
                                            : Error{ErrorCode::not_found, "not in the archive"});
    }
  }
}

}  // namespace coffret::read
