#include "os/directory.hpp"

#include "os/posix/conventions.hpp"
#include "os/posix/system_calls.hpp"

#include <sys/sysmacros.h>

#include <memory>

namespace coffret::os {
namespace {

/// For file systems that cannot rename without replacing.
int rename_if_free(int directory, const std::string& from, const std::string& to) {
  if (sys::linkat(directory, from.c_str(), directory, to.c_str(), 0) == 0) {
    return sys::unlinkat(directory, from.c_str(), 0);
  }

  if (errno == EEXIST || try_status(directory, to, Symlinks::keep)) {
    errno = EEXIST;
    return -1;
  }
  return renameat(directory, from.c_str(), directory, to.c_str());
}

}  // namespace

void list_directory(Descriptor directory, const std::function<bool(std::string_view name, bool is_file)>& visit) {
  const std::unique_ptr<DIR, int (*)(DIR*)> stream{fdopendir(directory.get()), closedir};
  if (!stream) {
    throw SystemError{"cannot list", error_of(errno)};
  }
  directory.release();

  for (errno = 0; const dirent* row = sys::readdir(stream.get()); errno = 0) {
    if (const std::string_view name = row->d_name; name != "." && name != ".." && !visit(name, row->d_type == DT_REG)) {
      return;
    }
  }
  if (errno != 0) {
    throw SystemError{"cannot list", error_of(errno)};
  }
}

bool is_mount_point(int directory) {
  struct statx own {};
  if (statx(directory, "", AT_EMPTY_PATH, 0, &own) == 0 && (own.stx_attributes_mask & STATX_ATTR_MOUNT_ROOT) != 0) {
    return (own.stx_attributes & STATX_ATTR_MOUNT_ROOT) != 0;
  }

  // Before Linux 5.8 only the device tells, which misses a bind mount and takes a subvolume for one.
  const std::optional<Status> inner = try_status(directory);
  const std::optional<Status> outer = try_status(directory, "..", Symlinks::follow);
  return inner && outer && inner->identity.device != outer->identity.device;
}

std::error_code make_directory(int directory, const std::string& name, std::uint32_t mode) {
  return sys::mkdirat(directory, name.c_str(), mode) == 0 ? std::error_code{} : error_of(errno);
}

std::error_code remove_name(int directory, const std::string& name) noexcept {
  return sys::unlinkat(directory, name.c_str(), 0) == 0 ? std::error_code{} : error_of(errno);
}

void remove_directory(int directory, const std::string& name, std::string_view failed_action) {
  checked(sys::unlinkat(directory, name.c_str(), AT_REMOVEDIR), failed_action);
}

void make_special_file(int directory, const std::string& name, const Entry& entry, std::uint32_t mode) {
  if (entry.type == EntryType::symlink) {
    checked(sys::symlinkat(entry.link_target.c_str(), directory, name.c_str()), "cannot create");
    return;
  }

  const mode_t device_type = entry.type == EntryType::block_device ? S_IFBLK : S_IFCHR;
  const mode_t type = entry.type == EntryType::fifo ? S_IFIFO : device_type;
  const dev_t device = makedev(entry.device.major_number, entry.device.minor_number);
  checked(sys::mknodat(directory, name.c_str(), type | mode, device), "cannot create");
}

void make_hard_link(int from_directory, const std::string& from_name, int directory, const std::string& name) {
  checked(sys::linkat(from_directory, from_name.c_str(), directory, name.c_str(), 0), "cannot make the hard link");
}

void name_unnamed_file(int file, int directory, const std::string& name) {
  checked(sys::linkat(AT_FDCWD, proc_path(file).c_str(), directory, name.c_str(), AT_SYMLINK_FOLLOW), "cannot create");
}

void rename_within(int directory, const std::string& from, const std::string& to, bool replace) {
  int result = sys::renameat2(directory, from.c_str(), directory, to.c_str(), replace ? 0 : RENAME_NOREPLACE);
  if (result != 0 && is_unsupported_or_forbidden(errno)) {
    result = replace ? renameat(directory, from.c_str(), directory, to.c_str()) : rename_if_free(directory, from, to);
  }
  checked(result, "cannot create");
}

std::error_code why_unreachable(int directory, const std::string& name) {
  return error_of(faccessat(directory, name.c_str(), F_OK, 0) == 0 ? ENOENT : errno);
}

}  // namespace coffret::os
