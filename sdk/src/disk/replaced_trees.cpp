#include "disk/replaced_trees.hpp"

#include "base/error_context.hpp"
#include "disk/roots.hpp"
#include "io/descriptor.hpp"

#include <fcntl.h>

namespace coffret::disk {
namespace {

enum class Presence { there, gone, unknown };

Presence presence_of(int base_directory, const std::filesystem::path& path) {
  struct stat status {};
  if (fstatat(base_directory, path.c_str(), &status, AT_SYMLINK_NOFOLLOW) == 0) {
    return Presence::there;
  }

  // "file/" gives ENOTDIR though the file is there.
  const bool is_gone = errno == ENOENT || (errno == ENOTDIR && path.has_filename() && path.filename() != ".");
  return is_gone ? Presence::gone : Presence::unknown;
}

}  // namespace

std::vector<std::filesystem::path> drop_replaced_trees(const std::vector<std::filesystem::path>& paths,
                                                       const TreeOptions& options, write::Merger& merger,
                                                       const Reporter& reporter) {
  const io::Descriptor base = with_context(printable(options.directory.string()),
                                           [&] { return io::Descriptor::open_directory(options.directory); });

  std::vector<std::filesystem::path> left;
  for (const std::filesystem::path& path : paths) {
    const std::string name = stored_name(path.native());
    const Presence presence = presence_of(base.get(), path);
    const bool is_deleted = presence == Presence::gone && !name.empty() && merger.holds(name);

    if (presence == Presence::there || is_deleted) {
      merger.drop(name);
    }
    if (is_deleted) {
      reporter.notice(printable(path.native()) + ": it is gone, so the new version does not have it");
    } else {
      left.push_back(path);
    }
  }
  return left;
}

write::Trust trust_in(const Entry& entry, const TreeOptions& options) {
  // A time that has been clamped says nothing of changes.
  return options.rehash || entry.modified == options.latest_time ? write::Trust::nothing : write::Trust::size_and_time;
}

}  // namespace coffret::disk
