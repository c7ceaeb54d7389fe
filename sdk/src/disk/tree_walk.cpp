#include "disk/tree_walk.hpp"

#include "base/error_context.hpp"
#include "base/pattern.hpp"
#include "disk/directory_cursor.hpp"
#include "disk/roots.hpp"
#include "format/path.hpp"

#include <fcntl.h>

#include <algorithm>

namespace coffret::disk {
namespace {

class TreeWalker {
 public:
  TreeWalker(int base_directory, NodeReader& reader, const std::vector<std::string>& exclude)
      : base_directory_{base_directory}, reader_{reader} {
    for (const std::string& pattern : exclude) {
      if (const std::string name = stored_name(pattern); !name.empty()) {
        const bool is_anchored =
            pattern.starts_with('/') || pattern.starts_with("./") || name != format::tidy_path(pattern);
        (is_anchored ? anchored_ : unanchored_).emplace_back(name);
      }
    }
  }

  void walk(const Root& root) {
    if (is_excluded(root.name)) {
      return;
    }

    std::vector<Child> children = reader_.add(base_directory_, {.name = root.source, .is_asked_for = true}, root.name);
    io::Descriptor top;
    const auto open_top = [&] {
      top = io::Descriptor::open(base_directory_, root.source, O_PATH | O_DIRECTORY | O_NOFOLLOW, "cannot list");
    };

    if (!children.empty() && reader_.attempt(root.name, open_top)) {
      walk_below(std::make_shared<io::Descriptor>(std::move(top)), root.name, std::move(children));
    }
  }

 private:
  struct Level {
    std::size_t path_bytes;
    std::vector<Child> children;
    std::size_t next = 0;
  };

  void walk_below(Directory top, const std::string& root_name, std::vector<Child> top_children) {
    DirectoryCursor cursor{std::move(top)};
    std::string path = root_name;
    std::vector<Level> levels;
    levels.push_back({path.size(), std::move(top_children)});

    while (!levels.empty()) {
      Level& level = levels.back();
      path.resize(level.path_bytes);

      int directory = -1;
      const std::size_t root_bytes = std::min(path.size(), root_name.empty() ? 0 : root_name.size() + 1);
      const auto enter = [&] { directory = cursor.enter(std::string_view{path}.substr(root_bytes))->get(); };
      if (level.next == level.children.size() || !reader_.attempt(path, enter)) {
        levels.pop_back();
        continue;
      }

      const Child& child = level.children[level.next++];
      path = format::join_path(path, child.name);
      if (is_excluded(path)) {
        continue;
      }
      if (std::vector<Child> children = reader_.add(directory, child, path); !children.empty()) {
        levels.push_back({path.size(), std::move(children)});
      }
    }
  }

  bool is_excluded(const std::string& path) const {
    return !path.empty() && (std::any_of(anchored_.begin(), anchored_.end(),
                                         [&](const Glob& glob) { return glob.matches_start(path); }) ||
                             std::any_of(unanchored_.begin(), unanchored_.end(),
                                         [&](const Glob& glob) { return glob.matches_anywhere(path); }));
  }

  int base_directory_;
  NodeReader& reader_;
  std::vector<Glob> anchored_;
  std::vector<Glob> unanchored_;
};

}  // namespace

void walk_trees(const std::vector<std::filesystem::path>& paths, const TreeOptions& options, OwnArchive own_archive,
                const Reporter& reporter, TakeEntry take) {
  const io::Descriptor base = with_context(printable(options.directory.string()),
                                           [&] { return io::Descriptor::open_directory(options.directory); });

  NodeReader reader{std::move(take), options, std::move(own_archive), reporter};
  TreeWalker walker{base.get(), reader, options.exclude};
  for (const Root& root : plan_roots(base.get(), paths, reporter)) {
    walker.walk(root);
  }
}

}  // namespace coffret::disk
