// Comparing two versions, or two archives.
#include <coffret/compare.hpp>

#include "compare/archive_side.hpp"
#include "compare/comparison.hpp"
#include "reader/reader_state.hpp"

namespace coffret {

void Reader::compare(const Reader& later, const CompareOptions& options, const OnDifference& take) const {
  reader::IndexedReader& first = state_->named([&]() -> auto& { return state_->indexed(); });
  reader::IndexedReader& second = later.state_->named([&]() -> auto& { return later.state_->indexed(); });
  compare::ArchiveSide before{tree(), first.lookup};
  compare::ArchiveSide after{later.tree(), second.lookup};

  state_->named([&] {
    compare::Scope scope{options};
    scope.learn_from(first.archive);
    scope.learn_from(second.archive);

    // Block numbers are never used twice in one archive.
    const auto kind = &first.archive.source() == &second.archive.source() ? compare::Later::same_archive
                                                                          : compare::Later::other_archive;
    compare::Comparison{{before, after, kind, scope, options, state_->context().reporter, take}}.run();
  });
}

}  // namespace coffret
