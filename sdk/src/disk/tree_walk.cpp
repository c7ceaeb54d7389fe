#include "disk/tree_walk.hpp"

#include "base/error_context.hpp"
#include "disk/directory_cursor.hpp"
#include "disk/roots.hpp"
#include "format/exclusions.hpp"
#include "format/path.hpp"

#include <fcntl.h>

#include <algorithm>

namespace coffret::disk {
namespace {

class TreeWalker {
 public:
  TreeWalker(int base_directory, NodeReader& reader, const std::vector<std::string>& exclude)
      : base_directory_{base_directory}, reader_{reader}, exclusions_{exclude} {}

  void walk(const Root& root) {
    if (exclusions_.contain(root.name)) {
      return;
    }

    std::vector<Child> children = reader_.add_root(base_directory_, root);
    io::Descriptor top;
    const auto open_top = [&] {
      const int flags = O_PATH | O_DIRECTORY | open_flag(reader_.symlinks());
      top = io::Descriptor::open(base_directory_, root.source, flags, "cannot list");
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
    DirectoryCursor cursor{std::move(top), reader_.symlinks()};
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
      if (exclusions_.contain(path)) {
        continue;
      }
      if (std::vector<Child> children = reader_.add(directory, child, path); !children.empty()) {
        levels.push_back({path.size(), std::move(children)});
      }
    }
  }

  int base_directory_;
  NodeReader& reader_;
  format::Exclusions exclusions_;
};

}  // namespace

void walk_trees(const std::vector<std::filesystem::path>& paths, const TreeOptions& options, OwnArchive own_archive,
                const Reporter& reporter, TakeEntry take, Detail detail) {
  const io::Descriptor base = with_context(printable(options.directory.string()),
                                           [&] { return io::Descriptor::open_directory(options.directory); });

  NodeReader reader{std::move(take), options, std::move(own_archive), reporter, detail};
  TreeWalker walker{base.get(), reader, options.exclude};
  for (const Root& root : plan_roots(base.get(), paths, reader.symlinks(), reporter)) {
    walker.walk(root);
  }
}

}  // namespace coffret::disk
