#include "disk/scan/replaced_trees.hpp"

#include "base/error_context.hpp"
#include "format/exclusions.hpp"
#include "format/path.hpp"
#include "os/descriptor.hpp"
#include "os/directory.hpp"
#include "os/system_error.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace coffret::disk {
namespace {

/// A directory that holds nothing but directories counts as empty.
enum class Presence { there, empty_directory, mount_point, empty_mount_point, gone, unknown };

/// One that cannot be listed, or that goes very deep, is not known to be empty.
bool is_empty_directory(int directory, int depth = 0) try {
  constexpr int max_depth = 64;
  const auto open = [directory](const std::string& name) {
    return os::Descriptor::open(directory, name, os::OpenFor::listing, os::Symlinks::keep, "cannot list");
  };

  bool has_file = false;
  std::vector<std::string> others;
  os::list_directory(open("."), [&](std::string_view name, bool is_file) {
    others.emplace_back(name);
    has_file = is_file;
    return !has_file;
  });

  return !has_file && std::ranges::all_of(others, [&](const std::string& name) {
    return depth < max_depth && is_empty_directory(open(name).get(), depth + 1);
  });
} catch (const os::SystemError&) {
  return false;
}

Presence presence_of(int base_directory, const std::filesystem::path& path, os::Symlinks symlinks) {
  std::error_code failure;
  const std::optional<os::Status> status = os::try_status(base_directory, path.native(), os::Symlinks::keep, &failure);
  if (!status) {
    // "file/" is no directory, though the file is there.
    const bool is_gone = failure == std::errc::no_such_file_or_directory ||
                         (failure == std::errc::not_a_directory && path.has_filename() && path.filename() != ".");
    return is_gone ? Presence::gone : Presence::unknown;
  }
  if (!status->is_directory() && !status->is_symlink()) {
    return Presence::there;
  }

  const auto directory =
      os::Descriptor::try_open(base_directory, path.native(), os::OpenFor::listing, symlinks, &failure);
  if (!directory) {
    return failure == std::errc::no_such_file_or_directory ? Presence::gone : Presence::there;
  }

  const bool is_empty = is_empty_directory(directory.get());
  if (os::is_mount_point(directory.get())) {
    return is_empty ? Presence::empty_mount_point : Presence::mount_point;
  }
  return is_empty ? Presence::empty_directory : Presence::there;
}

/// Where `name` is on disk, if `root` is at `root_path`.
std::filesystem::path place_of(std::string_view name, std::string_view root, const std::filesystem::path& root_path) {
  return root == name ? root_path : root_path / name.substr(root.empty() ? 0 : root.size() + 1);
}

class TreeReplacement {
 public:
  TreeReplacement(const TreeOptions& options, write::EarlierPaths& earlier, const Reporter& reporter)
      : base_{with_context(printable(options.directory.string()),
                           [&] { return os::Descriptor::open_directory(options.directory); })},
        symlinks_{options.dereference ? os::Symlinks::follow : os::Symlinks::keep},
        exclusions_{options.exclude},
        stays_on_file_system_{options.one_file_system},
        earlier_{earlier},
        reporter_{reporter} {}

  void examine(const std::filesystem::path& path) {
    const std::string name = stored_name(path.native());
    const Presence presence = presence_of(base_.get(), path, symlinks_);
    if (spare_if_vanished(name, presence)) {
      return;
    }

    // A symlink that leads nowhere is stored as one.
    const bool is_gone = presence == Presence::gone && presence_of(base_.get(), path, os::Symlinks::keep) == presence;
    if (is_gone && !name.empty() && earlier_.holds(name)) {
      reporter_.notice(printable(path.native()) + ": it is gone, so the new version does not have it");
      dropped_.emplace(name, "");
      return;
    }

    if (!is_gone && presence != Presence::unknown) {
      dropped_[name] = path;
    }
    result_.to_walk.push_back(path);
  }

  /// A file system that is still mounted may be emptied, and a directory above its place deleted, like any other.
  void examine_mount_point(const std::string& name) {
    const std::optional<std::filesystem::path> path = place_below_root(name);
    if (!path || is_spared(name) || (stays_on_file_system_ && !dropped_.contains(name))) {
      return;
    }

    const Presence presence = presence_of(base_.get(), *path, symlinks_);
    if (presence == Presence::there && is_reached_by_walk(name) && !has_any_earlier_file(name, *path)) {
      spare(name, "has none of them");
    } else if (presence != Presence::empty_mount_point && is_reached_by_walk(format::parent_of(name))) {
      spare_if_vanished(name, presence);
    }
  }

  /// For when any directory may have been a mount point. Most were not, so their files are dropped all the same, and
  /// each is named only once.
  void report_emptied_directories() {
    std::optional<std::string> outermost;
    for (const auto& [root, root_path] : dropped_) {
      if (!root_path.empty() && !(outermost && format::is_within(root, *outermost))) {
        outermost = root;
        report_emptied_below(root);
      }
    }
  }

  ReplacedTrees finish() {
    std::erase_if(result_.to_walk,
                  [this](const std::filesystem::path& path) { return is_spared(stored_name(path.native())); });
    for (const auto& [name, path] : dropped_) {
      if (path.empty() || !is_spared(name)) {
        earlier_.drop(name);
      }
    }
    for (const std::string& name : result_.spared) {
      earlier_.spare(name);
    }
    return std::move(result_);
  }

 private:
  bool spare_if_vanished(const std::string& name, Presence presence) {
    const bool is_empty = presence == Presence::empty_directory || presence == Presence::empty_mount_point;
    return (is_empty || presence == Presence::gone) && spare(name, is_empty ? "is empty" : "is missing");
  }

  /// False if there is nothing to keep.
  bool spare(const std::string& name, std::string_view state) {
    if (exclusions_.contain(name) || !earlier_.keeps_files_below(name)) {
      return false;
    }

    if (result_.spared.insert(name).second) {
      reporter_.problem(name.empty() ? "." : name,
                        {ErrorCode::not_found,
                         fmt::format("it held files and {}, as when a disk is not mounted; the new version keeps "
                                     "them as they were",
                                     state)});
    }
    return true;
  }

  bool is_spared(std::string_view name) const {
    for (; !result_.spared.contains(std::string{name}); name = format::parent_of(name)) {
      if (name.empty()) {
        return false;
      }
    }
    return true;
  }

  /// Such a file shows that the data has moved from the disk to the directory on which that was mounted.
  bool has_any_earlier_file(const std::string& name, const std::filesystem::path& path) {
    return earlier_.any_file_below(name, [&](const std::string& file) {
      return os::try_status(base_.get(), place_of(file, name, path).native(), os::Symlinks::keep).has_value();
    });
  }

  void report_emptied_below(const std::string& root) {
    std::set<std::string, format::PathOrder> held_files;
    earlier_.any_file_below(root, [&](const std::string& file) {
      std::string_view above = format::parent_of(file);
      while (above.size() > root.size() && held_files.emplace(above).second) {
        above = format::parent_of(above);
      }
      return false;
    });

    std::optional<std::string> reported;
    for (const std::string& name : held_files) {
      reporter_.check_cancelled();
      if (!(reported && format::is_within(name, *reported)) && is_emptied(name)) {
        reported = name;
        reporter_.problem(name, {ErrorCode::changed,
                                 "it held files and is empty, as when a disk is not mounted; the "
                                 "new version does not have them, but earlier ones do"});
      }
    }
  }

  bool is_emptied(const std::string& name) {
    const std::optional<std::filesystem::path> path = place_below_root(name);
    return path && presence_of(base_.get(), *path, symlinks_) == Presence::empty_directory && !is_spared(name) &&
           !exclusions_.contain(name) && is_reached_by_walk(name);
  }

  /// Where on disk a stored name is, if it lies within a tree that is walked.
  std::optional<std::filesystem::path> place_below_root(std::string_view name) const {
    for (std::string_view root = name;; root = format::parent_of(root)) {
      if (const auto found = dropped_.find(root); found != dropped_.end() && !found->second.empty()) {
        return place_of(name, root, found->second);
      }
      if (root.empty()) {
        return std::nullopt;
      }
    }
  }

  /// Whether a walk goes into this directory, which it does not through a symlink that it stores.
  bool is_reached_by_walk(std::string_view name) const {
    for (; const std::optional<std::filesystem::path> path = place_below_root(name); name = format::parent_of(name)) {
      const std::optional<os::Status> status = os::try_status(base_.get(), path->native(), symlinks_);
      if (!status || !status->is_directory()) {
        return false;
      }
      if (name.empty()) {
        break;
      }
    }
    return true;
  }

  os::Descriptor base_;
  os::Symlinks symlinks_;
  format::Exclusions exclusions_;
  bool stays_on_file_system_;
  write::EarlierPaths& earlier_;
  const Reporter& reporter_;

  // By stored name. The path is empty if it is gone.
  std::map<std::string, std::filesystem::path, format::PathOrder> dropped_;
  ReplacedTrees result_;
};

}  // namespace

ReplacedTrees drop_replaced_trees(const std::vector<std::filesystem::path>& paths, const TreeOptions& options,
                                  write::EarlierPaths& earlier, const Reporter& reporter) {
  TreeReplacement replacement{options, earlier, reporter};
  for (const std::filesystem::path& path : paths) {
    replacement.examine(path);
  }

  for (const std::string& name : earlier.kept_mount_points()) {
    replacement.examine_mount_point(name);
  }
  if (!earlier.records_mount_points() && !options.one_file_system) {
    replacement.report_emptied_directories();
  }
  return replacement.finish();
}

}  // namespace coffret::disk
