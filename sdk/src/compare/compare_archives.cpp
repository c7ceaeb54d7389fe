// Comparing two versions, or two archives.
#include <coffret/compare.hpp>

#include "compare/archive_side.hpp"
#include "compare/comparison.hpp"
#include "reader/reader_state.hpp"

namespace coffret {

void Reader::compare(const Reader& later, const CompareOptions& options, const OnDifference& take) const {
  catalog::Lookup& earlier_lookup = state_->named([&]() -> auto& { return state_->random_access(); });
  catalog::Lookup& later_lookup = later.state_->named([&]() -> auto& { return later.state_->random_access(); });
  compare::ArchiveSide before{tree(), earlier_lookup};
  compare::ArchiveSide after{later.tree(), later_lookup};

  state_->named([&] {
    compare::Scope scope{options};
    scope.learn_from(*state_->archive);
    scope.learn_from(*later.state_->archive);

    // Block numbers are never used twice in one archive.
    const auto kind =
        state_->source == later.state_->source ? compare::Later::same_archive : compare::Later::other_archive;
    compare::Comparison{{before, after, kind, scope, options, state_->reporter, take}}.run();
  });
}

}  // namespace coffret
