// Comparing an archive with a directory.
#include <coffret/compare.hpp>

#include "compare/archive_side.hpp"
#include "compare/comparison.hpp"
#include "disk/diff/disk_side.hpp"
#include "os/descriptor.hpp"
#include "reader/reader_state.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret {

void Reader::compare(const std::filesystem::path& directory, const CompareOptions& options,
                     const OnDifference& take) const {
  reader::IndexedReader& indexed = state_->named([&]() -> auto& { return state_->indexed(); });
  os::Descriptor top =
      with_context(printable(directory.string()), [&] { return os::Descriptor::open_directory(directory); });
  compare::ArchiveSide before{tree(), indexed.lookup};

  state_->named([&] {
    // An archive does not say when it was written. Without a file's time, the newest entry's has to do.
    const Timestamp written = state_->input().modified().value_or(before.tree().nodes[EntryTree::root].entry.modified);
    disk::Tolerances tolerances{before.tree()};
    disk::DiskSide after{std::move(top), {state_->input().identity(), written}, tolerances};

    compare::Scope scope{options};
    scope.learn_from(indexed.archive);
    compare::Comparison{{before, after, compare::Later::disk, scope, options, state_->context().reporter, take}}.run();

    const std::uint64_t count = tolerances.unrestored_owners();
    if (count > 0 && std::ranges::find(options.ignore, Aspect::owner) == options.ignore.end()) {
      state_->context().reporter.notice(
          fmt::format("{} {} another owner in the archive; only root restores owners, so that is not counted", count,
                      count == 1 ? "entry of yours has" : "entries of yours have"));
    }
  });
}

}  // namespace coffret
