#include "disk/restore/open_directories.hpp"

#include "base/worker_pool.hpp"
#include "format/path.hpp"
#include "os/descriptor.hpp"
#include "os/node.hpp"

#include <algorithm>

namespace coffret::disk {
namespace {

constexpr std::size_t directories_per_task = 256;

}  // namespace

void OpenDirectories::Open::finish(DirectoryCursor& cursor) {
  if (std::exchange(is_done, true)) {
    return;
  }

  try {
    const int parent = cursor.enter(format::parent_of(path))->get();
    const std::string name{format::leaf_of(path)};

    // A later entry may have replaced it.
    const std::optional<os::Status> now = os::find_status(parent, name);
    if (now && now->is_directory() && now->identity == identity) {
      const auto open = os::Descriptor::open(parent, name, os::OpenFor::listing, os::Symlinks::keep);
      remarks = attributes.apply_to(os::Node{open.get()});
    }
  } catch (const Error&) {
    failure = std::current_exception();
  }
}

void OpenDirectories::finish(std::span<DirectoryCursor> cursors, extract::Outcomes& outcomes) {
  if (!std::ranges::is_sorted(directories_, format::path_less, &Open::path)) {
    std::ranges::stable_sort(directories_, format::path_less, &Open::path);
  }
  for (std::size_t row = 1; row < directories_.size(); ++row) {
    directories_[row - 1].is_done = directories_[row - 1].path == directories_[row].path;
  }

  // What lies below a directory follows it. A task leaves out those that have any of it in the next task.
  const auto finish_range = [this, cursors](std::size_t start, std::size_t end, unsigned worker) {
    for (std::size_t row = end; row-- > start;) {
      if (end == directories_.size() || !format::is_within(directories_[end].path, directories_[row].path)) {
        directories_[row].finish(cursors[worker]);
      }
    }
    cursors[worker].reset();
  };

  const bool needs_threads = directories_.size() > directories_per_task;
  WorkerPool pool{needs_threads ? static_cast<unsigned>(cursors.size()) : 1, "cft-restore"};
  std::vector<std::future<void>> tasks;
  for (std::size_t start = 0; start < directories_.size(); start += directories_per_task) {
    const std::size_t end = std::min(start + directories_per_task, directories_.size());
    tasks.push_back(pool.submit([=](unsigned worker) { finish_range(start, end, worker); }));
  }
  for (std::future<void>& task : tasks) {
    task.get();
  }

  for (auto each = directories_.rbegin(); each != directories_.rend(); ++each) {
    each->finish(cursors.front());
    each->failure ? outcomes.fail(each->path, each->failure) : outcomes.record(each->path, 0, each->remarks);
  }
}

}  // namespace coffret::disk
