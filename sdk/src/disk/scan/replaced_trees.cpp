#include "disk/scan/replaced_trees.hpp"

#include "base/error_context.hpp"
#include "format/exclusions.hpp"
#include "format/path.hpp"
#include "os/descriptor.hpp"
#include "os/directory.hpp"
#include "os/system_error.hpp"

#include <fmt/core.h>

#include <map>

namespace coffret::disk {
namespace {

enum class Presence { there, empty_directory, empty_mount_point, gone, unknown };

/// One that cannot be listed is not known to be empty. Takes over the descriptor.
bool is_empty_directory(os::Descriptor directory) {
  bool is_empty = true;
  try {
    os::list_directory(std::move(directory), [&](std::string_view, bool) { return is_empty = false; });
  } catch (const os::SystemError&) {
    return false;
  }
  return is_empty;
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

  auto directory = os::Descriptor::try_open(base_directory, path.native(), os::OpenFor::listing, symlinks, &failure);
  if (!directory) {
    return failure == std::errc::no_such_file_or_directory ? Presence::gone : Presence::there;
  }

  const Presence if_empty =
      os::is_mount_point(directory.get()) ? Presence::empty_mount_point : Presence::empty_directory;
  return is_empty_directory(std::move(directory)) ? if_empty : Presence::there;
}

class TreeReplacement {
 public:
  TreeReplacement(const TreeOptions& options, write::EarlierPaths& earlier, const Reporter& reporter)
      : base_{with_context(printable(options.directory.string()),
                           [&] { return os::Descriptor::open_directory(options.directory); })},
        symlinks_{options.dereference ? os::Symlinks::follow : os::Symlinks::keep},
        exclusions_{options.exclude},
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
    if (!path || result_.spared.contains(name)) {
      return;
    }

    const Presence presence = presence_of(base_.get(), *path, symlinks_);
    if (presence != Presence::empty_mount_point && is_reached_by_walk(format::parent_of(name))) {
      spare_if_vanished(name, presence);
    }
  }

  ReplacedTrees finish() {
    for (const auto& [name, path] : dropped_) {
      earlier_.drop(name);
    }
    for (const std::string& name : result_.spared) {
      earlier_.spare(name);
    }
    return std::move(result_);
  }

 private:
  bool spare_if_vanished(const std::string& name, Presence presence) {
    if (presence == Presence::there || presence == Presence::unknown || exclusions_.contain(name) ||
        !earlier_.keeps_files_below(name)) {
      return false;
    }

    if (result_.spared.insert(name).second) {
      reporter_.problem(name.empty() ? "." : name,
                        {ErrorCode::not_found,
                         fmt::format("it held files and is {}, as when a disk is not mounted; the new version keeps "
                                     "them as they were",
                                     presence == Presence::gone ? "missing" : "empty")});
    }
    return true;
  }

  /// Where on disk a stored name is, if it lies within a tree that is walked.
  std::optional<std::filesystem::path> place_below_root(std::string_view name) const {
    for (std::string_view root = name;; root = format::parent_of(root)) {
      if (const auto found = dropped_.find(root); found != dropped_.end() && !found->second.empty()) {
        return root == name ? found->second : found->second / name.substr(root.empty() ? 0 : root.size() + 1);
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
  write::EarlierPaths& earlier_;
  const Reporter& reporter_;

  std::map<std::string, std::filesystem::path, std::less<>>
      dropped_;  // by stored name; the path is empty if it is gone
  ReplacedTrees result_;
};

}  // namespace

ReplacedTrees drop_replaced_trees(const std::vector<std::filesystem::path>& paths, const TreeOptions& options,
                                  write::EarlierPaths& earlier, const Reporter& reporter) {
  TreeReplacement replacement{options, earlier, reporter};
  for (const std::filesystem::path& path : paths) {
    replacement.examine(path);
  }

  if (!options.one_file_system) {
    for (const std::string& name : earlier.kept_mount_points()) {
      replacement.examine_mount_point(name);
    }
  }
  return replacement.finish();
}

}  // namespace coffret::disk
