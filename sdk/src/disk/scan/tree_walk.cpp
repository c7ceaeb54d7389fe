#include "disk/scan/tree_walk.hpp"

#include "base/error_context.hpp"
#include "disk/directory_cursor.hpp"
#include "disk/scan/read_ahead_queue.hpp"
#include "disk/scan/roots.hpp"
#include "format/exclusions.hpp"
#include "format/path.hpp"
#include "io/writer_lock.hpp"
#include "os/descriptor.hpp"
#include "os/process.hpp"

#include <algorithm>

namespace coffret::disk {
namespace {

/// So many already bring files faster than one thread can lay them out.
constexpr unsigned max_read_ahead_workers = 16;

/// The same walk, whose entries and reports wait in the queue.
Walk deferred(const Walk& walk, ReadAheadQueue& queue) {
  const auto take = [&](Entry entry, Source* content, const Origin& origin) {
    if (content == nullptr && can_wait(entry.attributes)) {
      queue.add_action(
          [&walk, held = std::move(entry), origin]() mutable { walk.take(std::move(held), nullptr, origin); });
      return;
    }

    // Content comes here only from a stream or from what has just become a file, and is open only for now.
    queue.run_in_turn([&] { walk.take(std::move(entry), content, origin); });
  };
  const auto on_problem = [&](const Problem& problem) {
    queue.add_action([&walk, problem] { walk.reporter.problem(problem.path, problem.error); });
  };
  const auto on_notice = [&](const std::string& text) {
    queue.add_action([&walk, text] { walk.reporter.notice(text); });
  };

  return {.options = walk.options,
          .own_archive = walk.own_archive,
          .reporter = Reporter{{.on_problem = on_problem, .on_notice = on_notice}},
          .take = take};
}

class TreeWalker {
 public:
  /// With a queue, regular files go there and not to `reader`.
  TreeWalker(Directory base, NodeReader& reader, format::Exclusions& exclusions, ReadAheadQueue* queue)
      : base_{std::move(base)}, reader_{reader}, exclusions_{exclusions}, queue_{queue} {}

  void walk(const Root& root) {
    if (exclusions_.contain(root.name)) {
      return;
    }

    reader_.start(root);
    std::vector<Child> children = visit(base_, {.name = root.source, .is_asked_for = true}, root.name);

    os::Descriptor top;
    const auto open_top = [&] {
      top = os::Descriptor::open(base_->get(), root.source, os::OpenFor::entering, reader_.symlinks(), "cannot list");
    };
    if (!children.empty() && reader_.attempt(root.name, open_top)) {
      walk_below(std::make_shared<os::Descriptor>(std::move(top)), root.name, std::move(children));
    }
  }

 private:
  struct Level {
    std::size_t path_bytes;
    std::vector<Child> children;
    std::size_t next = 0;
  };

  void walk_below(Directory top, const std::string& root_name, std::vector<Child> top_children) {
    DirectoryCursor cursor{std::move(top), reader_.symlinks()};
    std::string path = root_name;
    std::vector<Level> levels;
    levels.push_back({path.size(), std::move(top_children)});

    while (!levels.empty()) {
      Level& level = levels.back();
      path.resize(level.path_bytes);

      Directory directory;
      const std::size_t root_bytes = std::min(path.size(), root_name.empty() ? 0 : root_name.size() + 1);
      const auto enter = [&] { directory = cursor.enter(std::string_view{path}.substr(root_bytes)); };
      if (level.next == level.children.size() || !reader_.attempt(path, enter)) {
        levels.pop_back();
        continue;
      }

      const Child& child = level.children[level.next++];
      path = format::join_path(path, child.name);
      if (exclusions_.contain(path) || io::LockFile::is_own(directory->get(), child.name)) {
        continue;
      }
      if (std::vector<Child> children = visit(directory, child, path); !children.empty()) {
        levels.push_back({path.size(), std::move(children)});
      }
    }
  }

  /// Returns a directory's children.
  std::vector<Child> visit(const Directory& directory, const Child& child, const std::string& path) {
    if (queue_ != nullptr) {
      queue_->make_room();
      if (is_file(directory->get(), child)) {
        queue_->add_file(directory, child, path);
        return {};
      }
    }
    return reader_.add(directory->get(), child, path);
  }

  bool is_file(int directory, const Child& child) const {
    if (child.is_file) {
      return true;
    }

    const std::optional<os::Status> status = os::try_status(directory, child.name, reader_.symlinks());
    return status && status->is_file();
  }

  Directory base_;
  NodeReader& reader_;
  format::Exclusions& exclusions_;
  ReadAheadQueue* queue_;
};

void walk_roots(const Directory& base, const std::vector<Root>& roots, format::Exclusions& exclusions, const Walk& walk,
                ReadAheadQueue* queue) {
  NodeReader reader{walk};
  TreeWalker walker{base, reader, exclusions, queue};
  for (const Root& root : roots) {
    walker.walk(root);
  }
}

}  // namespace

std::unique_ptr<ReadAheadPool> make_read_ahead_pool(unsigned threads, write::CutRule rule) {
  const unsigned wanted = std::min(WorkerPool::size_for(threads), max_read_ahead_workers);

  // Half of the free descriptors are left to the rest of the program.
  constexpr unsigned free_per_worker = 2 * ReadAheadQueue::descriptors_per_worker;
  const unsigned count = wanted > 1 ? os::count_free_descriptors(wanted * free_per_worker) / free_per_worker : 0;
  return count > 1 ? std::make_unique<ReadAheadPool>(count, std::move(rule)) : nullptr;
}

void walk_trees(const std::vector<std::filesystem::path>& paths, const Walk& walk) {
  const std::filesystem::path& directory = walk.options.directory;
  const Directory base = std::make_shared<os::Descriptor>(
      with_context(printable(directory.string()), [&] { return os::Descriptor::open_directory(directory); }));
  const std::vector<Root> roots = plan_roots(base->get(), paths, walk.symlinks(), walk.reporter);

  format::Exclusions exclusions{walk.options.exclude};
  const auto try_to_walk_ahead = [&] {
    NodeReader files{walk};
    ReadAheadQueue queue{files, *walk.read_ahead};
    return queue.run([&] { walk_roots(base, roots, exclusions, deferred(walk, queue), &queue); });
  };
  if (walk.read_ahead == nullptr || !walk.takes_all_content || !try_to_walk_ahead()) {
    walk_roots(base, roots, exclusions, walk, nullptr);
  }
  exclusions.report_unused(walk.reporter);
}

}  // namespace coffret::disk
