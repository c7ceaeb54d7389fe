// Extracting into a directory.
#include <coffret/reader.hpp>

#include "disk/restore/tree_restorer.hpp"
#include "reader/reader_state.hpp"

#include <sys/resource.h>

#include <algorithm>

namespace coffret {
namespace {

/// Fewer threads are better than running out of descriptors.
unsigned affordable_threads(unsigned wanted) {
  constexpr rlim_t descriptors_besides = 12;
  constexpr rlim_t descriptors_per_worker = 5;

  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  const rlim_t spare = limit.rlim_cur - std::min(limit.rlim_cur, descriptors_besides);
  return static_cast<unsigned>(std::clamp<rlim_t>(spare / descriptors_per_worker, 1, WorkerPool::size_for(wanted)));
}

}  // namespace

ReadSummary Reader::extract(const std::filesystem::path& directory, const ExtractOptions& options) const {
  return state_->named([&] {
    const std::unique_ptr<reader::OpenTraversal> open = state_->open_traversal(options.paths);
    open->filter.exclude(options.exclude);
    reader::JobContext context = state_->context_of(*open);
    context.threads = affordable_threads(context.threads);

    const ReadSummary summary = disk::TreeRestorer{context, directory, options, state_->identity}.run();
    state_->notice_trailing_bytes(open.get());
    return summary;
  });
}

}  // namespace coffret
