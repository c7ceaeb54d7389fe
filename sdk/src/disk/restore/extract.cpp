// Extracting into a directory.
#include <coffret/reader.hpp>

#include "disk/restore/tree_restorer.hpp"
#include "os/process.hpp"
#include "reader/reader_state.hpp"

#include <algorithm>

namespace coffret {
namespace {

/// Fewer threads are better than running out of descriptors.
unsigned affordable_threads(unsigned wanted) {
  constexpr std::uint64_t descriptors_per_worker = 5;
  const std::uint64_t descriptors_besides = 12 + disk::Planner::kept_directories();

  const std::uint64_t limit = os::descriptor_limit();
  const std::uint64_t spare = limit - std::min(limit, descriptors_besides);
  return static_cast<unsigned>(
      std::clamp<std::uint64_t>(spare / descriptors_per_worker, 1, WorkerPool::size_for(wanted)));
}

}  // namespace

ReadSummary Reader::extract(const std::filesystem::path& directory, const ExtractOptions& options) const {
  return state_->named([&] {
    const std::unique_ptr<reader::Job> job = state_->start_job(options.paths, options.exclude);
    reader::JobContext context = job->context();
    context.threads = affordable_threads(context.threads);

    const ReadSummary summary = disk::TreeRestorer{context, directory, options, state_->input().identity()}.run();
    state_->warn_of_tail();
    return summary;
  });
}

}  // namespace coffret
