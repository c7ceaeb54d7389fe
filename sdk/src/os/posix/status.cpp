#include "os/status.hpp"

#include "os/posix/conventions.hpp"
#include "os/posix/system_calls.hpp"

#include <linux/magic.h>
#include <sys/sysmacros.h>
#include <sys/vfs.h>

namespace coffret::os {
namespace {

std::optional<EntryType> type_of(mode_t mode) {
  switch (mode & S_IFMT) {
    case S_IFREG:
      return EntryType::file;
    case S_IFDIR:
      return EntryType::directory;
    case S_IFLNK:
      return EntryType::symlink;
    case S_IFIFO:
      return EntryType::fifo;
    case S_IFCHR:
      return EntryType::character_device;
    case S_IFBLK:
      return EntryType::block_device;
    default:
      return std::nullopt;
  }
}

Status portable(const struct stat& native) {
  return {.type = type_of(native.st_mode),
          .mode = native.st_mode & 07777,
          .size_bytes = static_cast<std::uint64_t>(native.st_size),
          .allocated_bytes = static_cast<std::uint64_t>(native.st_blocks) * S_BLKSIZE,
          .link_count = native.st_nlink,
          .identity = {native.st_dev, native.st_ino},
          .owner = {native.st_uid, native.st_gid},
          .modified = {native.st_mtim.tv_sec, static_cast<std::uint32_t>(native.st_mtim.tv_nsec)},
          .changed = {native.st_ctim.tv_sec, static_cast<std::uint32_t>(native.st_ctim.tv_nsec)},
          .device = {major(native.st_rdev), minor(native.st_rdev)}};
}

}  // namespace

Status status_of(int descriptor) {
  struct stat native {};
  checked(fstat(descriptor, &native), "cannot examine");
  return portable(native);
}

std::optional<Status> try_status(int descriptor) {
  struct stat native {};
  return fstat(descriptor, &native) == 0 ? std::optional{portable(native)} : std::nullopt;
}

std::optional<Status> try_status(const std::filesystem::path& path, Symlinks symlinks, std::error_code* failure) {
  struct stat native {};
  const int result = symlinks == Symlinks::follow ? stat(path.c_str(), &native) : lstat(path.c_str(), &native);
  return noted(result, failure) == 0 ? std::optional{portable(native)} : std::nullopt;
}

std::optional<Status> try_status(int directory, const std::string& name, Symlinks symlinks, std::error_code* failure) {
  struct stat native {};
  const int flags = symlinks == Symlinks::follow ? 0 : AT_SYMLINK_NOFOLLOW;
  const int result = sys::fstatat(directory, name.c_str(), &native, flags);
  return noted(result, failure) == 0 ? std::optional{portable(native)} : std::nullopt;
}

std::optional<Status> find_status(int directory, const std::string& name, Symlinks symlinks) {
  std::error_code failure;
  const std::optional<Status> status = try_status(directory, name, symlinks, &failure);
  if (!status && failure.value() != ENOENT) {
    throw SystemError{"cannot examine", failure};
  }
  return status;
}

ChangeTimes change_times_of(int descriptor) {
  struct statfs system {};
  switch (fstatfs(descriptor, &system) == 0 ? system.f_type : 0) {
    // Many that work through FUSE, such as sshfs, have only a modification time.
    case FUSE_SUPER_MAGIC:
      return ChangeTimes::perhaps_copied;

    // These give the modification time as the change time, or the time that an image was built with.
    case MSDOS_SUPER_MAGIC:
    case EXFAT_SUPER_MAGIC:
    case SQUASHFS_MAGIC:
    case ISOFS_SUPER_MAGIC:
    case EROFS_SUPER_MAGIC_V1:
    case CRAMFS_MAGIC:
      return ChangeTimes::not_kept;

    default:
      return ChangeTimes::kept;
  }
}

}  // namespace coffret::os
