// Nothing ever changes, so the kernel may keep all that it learns. With entries handed over in the listing and no
// request to open or close, reading a small file costs one request.
#include "posix/requests.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <climits>
#include <new>
#include <string>

namespace coffret::cli::mounting {
namespace {

constexpr double valid_seconds = 365.0 * 24 * 60 * 60;

SessionData& data_of(fuse_req_t request) {
  return *static_cast<SessionData*>(fuse_req_userdata(request));
}

/// Wraps an answer as libfuse wants it. No exception may pass through that library.
template <auto answer, class... Rest>
void guarded(fuse_req_t request, Rest... rest) noexcept {
  try {
    answer(data_of(request).files, request, rest...);
  } catch (const std::bad_alloc&) {
    fuse_reply_err(request, ENOMEM);
  } catch (const std::exception&) {
    fuse_reply_err(request, EIO);
  }
}

void negotiate(void* user_data, fuse_conn_info* connection) {
  SessionData& served = *static_cast<SessionData*>(user_data);
  served.kernel_abilities = connection->capable;

  connection->want &= ~unsigned{FUSE_CAP_READDIRPLUS_AUTO | FUSE_CAP_AUTO_INVAL_DATA};
  connection->want |=
      connection->capable & (FUSE_CAP_CACHE_SYMLINKS | (served.checks_permissions ? FUSE_CAP_POSIX_ACL : 0));
}

/// With the inode 0, the kernel remembers that there is no such name.
fuse_entry_param entry_for(FileSystem& files, std::optional<Inode> inode) {
  fuse_entry_param entry{};
  entry.attr_timeout = valid_seconds;
  entry.entry_timeout = valid_seconds;
  if (inode) {
    entry.ino = *inode;
    entry.attr = files.status(*inode);
  }
  return entry;
}

void look_up(FileSystem& files, fuse_req_t request, fuse_ino_t directory, const char* name) {
  const fuse_entry_param entry = entry_for(files, files.find(directory, name));
  fuse_reply_entry(request, &entry);
}

void give_status(FileSystem& files, fuse_req_t request, fuse_ino_t inode, fuse_file_info* /*file*/) {
  const struct stat status = files.status(inode);
  fuse_reply_attr(request, &status, valid_seconds);
}

/// Asked only where the kernel does not check the modes itself. Whoever mounted may read all, but as with root, a file
/// runs only if its mode lets somebody run it.
void check_access(FileSystem& files, fuse_req_t request, fuse_ino_t inode, int wanted) {
  const Entry& entry = files.node(inode).entry;
  const bool can_run = entry.type == EntryType::directory || (entry.mode & (S_IXUSR | S_IXGRP | S_IXOTH)) != 0;

  if ((wanted & X_OK) != 0 && !can_run) {
    fuse_reply_err(request, EACCES);
  } else {
    fuse_reply_err(request, (wanted & W_OK) != 0 && entry.type != EntryType::fifo ? EROFS : 0);
  }
}

void read_link(FileSystem& files, fuse_req_t request, fuse_ino_t inode) {
  const std::string& target = files.node(inode).entry.link_target;
  if (target.size() >= PATH_MAX) {
    fuse_reply_err(request, ENAMETOOLONG);
  } else {
    fuse_reply_readlink(request, target.c_str());
  }
}

/// A kernel that has the ability takes ENOSYS as leave to open without asking, from then on.
template <unsigned ability>
void open_anything(fuse_req_t request, fuse_ino_t /*inode*/, fuse_file_info* file) {
  if ((data_of(request).kernel_abilities & ability) != 0) {
    fuse_reply_err(request, ENOSYS);
    return;
  }

  file->keep_cache = 1;
  file->cache_readdir = 1;
  fuse_reply_open(request, file);
}

void read_content(FileSystem& files, fuse_req_t request, fuse_ino_t inode, std::size_t size, off_t offset,
                  fuse_file_info* /*file*/) {
  thread_local Bytes room;
  room.resize(std::max(room.size(), size));

  // The kernel would take a short answer for the end of the file, so a range is given whole or not at all.
  if (const std::optional<std::size_t> count = files.read(inode, offset, ByteSpan{room}.first(size))) {
    fuse_reply_buf(request, view_as_text(room).data(), *count);
  } else {
    fuse_reply_err(request, EIO);
  }
}

void seek(FileSystem& files, fuse_req_t request, fuse_ino_t inode, off_t offset, int whence, fuse_file_info* /*file*/) {
  const std::uint64_t size = files.node(inode).entry.size;
  if (offset < 0 || static_cast<std::uint64_t>(offset) >= size) {
    fuse_reply_err(request, ENXIO);
    return;
  }

  const std::uint64_t found = whence == SEEK_HOLE ? files.next_hole(inode, offset) : files.next_data(inode, offset);
  if (whence == SEEK_DATA && found == size) {
    fuse_reply_err(request, ENXIO);
  } else {
    fuse_reply_lseek(request, static_cast<off_t>(found));
  }
}

/// The offsets 0 and 1 are those of "." and "..".
template <bool with_entries>
void list(FileSystem& files, fuse_req_t request, fuse_ino_t inode, std::size_t size, off_t offset,
          fuse_file_info* /*file*/) {
  const EntryTree::Node& directory = files.node(inode);
  const std::array<EntryTree::Name, 2> dots{{{".", inode - 1}, {"..", directory.parent}}};
  std::string answer(size, '\0');
  std::size_t used = 0;

  for (std::size_t row = offset; row < dots.size() + directory.children.size(); ++row) {
    const EntryTree::Name& child = row < dots.size() ? dots.at(row) : directory.children[row - dots.size()];
    const fuse_entry_param entry = entry_for(files, FileSystem::inode_of(child.node));
    const auto next = static_cast<off_t>(row + 1);

    char* const room = answer.data() + used;
    const std::size_t needed =
        with_entries ? fuse_add_direntry_plus(request, room, size - used, child.name.c_str(), &entry, next)
                     : fuse_add_direntry(request, room, size - used, child.name.c_str(), &entry.attr, next);
    if (needed > size - used) {
      break;
    }
    used += needed;
  }
  fuse_reply_buf(request, answer.data(), used);
}

/// With no room, the caller asks how much it needs.
void give_sized(fuse_req_t request, std::string_view value, std::size_t room) {
  if (room == 0) {
    fuse_reply_xattr(request, value.size());
  } else if (value.size() > room) {
    fuse_reply_err(request, ERANGE);
  } else {
    fuse_reply_buf(request, value.data(), value.size());
  }
}

void give_attribute(FileSystem& files, fuse_req_t request, fuse_ino_t inode, const char* name, std::size_t room) {
  const std::vector<ExtendedAttribute>& attributes = files.node(inode).entry.attributes;
  const auto last =
      std::find_if(attributes.rbegin(), attributes.rend(), [name](const auto& each) { return each.name == name; });
  if (last == attributes.rend()) {
    fuse_reply_err(request, ENODATA);
  } else {
    give_sized(request, last->value, room);
  }
}

void list_attributes(FileSystem& files, fuse_req_t request, fuse_ino_t inode, std::size_t room) {
  // The kernel would refuse anyone but root the values of trusted attributes.
  const bool is_root = fuse_req_ctx(request)->uid == 0;

  std::string names;
  for (const ExtendedAttribute& attribute : files.node(inode).entry.attributes) {
    if (is_root || !attribute.name.starts_with("trusted.")) {
      names.append(attribute.name).push_back('\0');
    }
  }
  give_sized(request, names, room);
}

void give_totals(FileSystem& files, fuse_req_t request, fuse_ino_t /*inode*/) {
  struct statvfs totals {};
  totals.f_bsize = S_BLKSIZE;
  totals.f_frsize = S_BLKSIZE;
  totals.f_blocks = (files.content_bytes() + S_BLKSIZE - 1) / S_BLKSIZE;
  totals.f_files = files.inode_count();
  totals.f_namemax = max_name_bytes;
  fuse_reply_statfs(request, &totals);
}

}  // namespace

fuse_lowlevel_ops request_handlers() {
  fuse_lowlevel_ops handlers{};
  handlers.init = negotiate;
  handlers.lookup = guarded<look_up>;
  handlers.getattr = guarded<give_status>;
  handlers.access = guarded<check_access>;
  handlers.readlink = guarded<read_link>;
  handlers.open = open_anything<FUSE_CAP_NO_OPEN_SUPPORT>;
  handlers.opendir = open_anything<FUSE_CAP_NO_OPENDIR_SUPPORT>;
  handlers.read = guarded<read_content>;
  handlers.lseek = guarded<seek>;
  handlers.readdir = guarded<list<false>>;
  handlers.readdirplus = guarded<list<true>>;
  handlers.getxattr = guarded<give_attribute>;
  handlers.listxattr = guarded<list_attributes>;
  handlers.statfs = guarded<give_totals>;
  return handlers;
}

}  // namespace coffret::cli::mounting
