// The interface through which a Writer that adds a version combines the new entries with those of the previous version.
// versions/version_merger.hpp implements it.
#pragma once

#include "format/path.hpp"
#include "write/archive_builder.hpp"

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace coffret::write {

/// What is known of a file besides its entry. It decides whether a file that has the same size and time as in the
/// version before is read. With none of it, the file is read and stored like a new one.
struct ChangeHints {
  format::Stamp stamp = format::no_stamp;  ///< is recorded with the file
  bool trusts_stamp = false;               ///< the content is the same if the version before has this stamp too
  bool is_same_content = false;            ///< the caller knows that it is

  /// If set, gives the content from its start without using up the file's own source, for comparing it.
  std::function<std::unique_ptr<Source>()> reopen{};
};

/// Which paths of the version before are kept in the new one.
class EarlierPaths {
 public:
  virtual ~EarlierPaths() = default;

  /// Whether the version before has this path, or anything below it.
  virtual bool holds(const std::string& root) = 0;

  using PathTest = std::function<bool(const std::string& path)>;

  /// Calls `is_wanted` for all but the directories that it has below this path, apart from what is dropped, until that
  /// returns true.
  virtual bool any_file_below(const std::string& root, const PathTest& is_wanted) = 0;

  bool keeps_files_below(const std::string& root) {
    return any_file_below(root, [](const std::string& /*path*/) { return true; });
  }

  /// If not, any of its directories may have been a mount point.
  virtual bool records_mount_points() = 0;

  /// Those of the version before that are not dropped.
  virtual std::vector<std::string> kept_mount_points() = 0;

  /// What the version before has at this path and below it stays only if it is added again.
  virtual void drop(const std::string& root) = 0;

  /// Exempts this path, with all below it, from the dropping of one above it.
  virtual void spare(const std::string& root) = 0;
};

/// The stored name of a path that is to be removed. Throws ErrorCode::not_found unless `earlier` has it.
inline std::string held_root(std::string_view path, EarlierPaths* earlier) {
  std::string root = format::tidy_path(path);
  if (earlier == nullptr || !earlier->holds(root)) {
    throw Error{ErrorCode::not_found, printable(path) + ": not in the archive's last version"};
  }
  return root;
}

class Merger : public EarlierPaths {
 public:
  /// Keeps the earlier entries that come before this one, and adds it.
  virtual void add(ArchiveBuilder& builder, Entry entry, Source* content, const ChangeHints& hints) = 0;

  /// Keeps the rest.
  virtual void finish(ArchiveBuilder& builder) = 0;
};

}  // namespace coffret::write
