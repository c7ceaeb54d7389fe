#include "io/staged_file.hpp"

#include "io/system_error.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdio>

namespace coffret::io {
namespace {

/// For file systems that cannot rename without replacing.
int rename_if_free(int directory, const char* from, const char* to) {
  if (linkat(directory, from, directory, to, 0) == 0) {
    return unlinkat(directory, from, 0);
  }

  struct stat status {};
  if (errno == EEXIST || fstatat(directory, to, &status, AT_SYMLINK_NOFOLLOW) == 0) {
    errno = EEXIST;
    return -1;
  }
  return renameat(directory, from, directory, to);
}

/// It takes /proc, and a security policy may still refuse it.
std::atomic<bool>& can_name_open_files() {
  static std::atomic<bool> is_possible{access("/proc/self/fd", X_OK) == 0};
  return is_possible;
}

void copy_with_holes(int from, int to, std::uint64_t size_bytes) {
  Bytes room(std::size_t{1} << 20);

  for (std::uint64_t offset = 0; offset < size_bytes;) {
    const off_t data = lseek(from, static_cast<off_t>(offset), SEEK_DATA);
    if (data < 0 && errno == ENXIO) {
      break;
    }

    // A file system that cannot find holes has data everywhere.
    const off_t hole = data < 0 ? -1 : lseek(from, data, SEEK_HOLE);
    offset = data < 0 ? offset : data;
    const std::uint64_t data_bytes = (hole < 0 ? size_bytes : hole) - offset;

    const ByteSpan wanted = ByteSpan{room}.first(std::min<std::uint64_t>(room.size(), data_bytes));
    const std::size_t count = read_some_at(from, offset, wanted);
    if (count == 0) {
      throw SystemError{"cannot read", EIO};
    }

    write_all_at(to, offset, wanted.first(count));
    offset += count;
  }
  extend_file(to, size_bytes);
}

}  // namespace

PassingName& PassingName::operator=(PassingName&& other) noexcept {
  std::swap(directory_, other.directory_);
  std::swap(name_, other.name_);
  return *this;
}

PassingName::~PassingName() {
  if (!name_.empty()) {
    unlinkat(directory_, name_.c_str(), 0);
  }
}

PassingName PassingName::create(int directory, const std::function<void(const std::string&)>& make) {
  static std::atomic<std::uint64_t> serial{0};

  while (true) {
    std::string name = fmt::format(".coffret-{}-{}.tmp", getpid(), serial++);
    try {
      make(name);
      return {directory, std::move(name)};
    } catch (const SystemError& error) {
      if (error.number() != EEXIST) {
        throw;
      }
    }
  }
}

void PassingName::rename_to(const std::string& name, bool replace) {
  int result = renameat2(directory_, name_.c_str(), directory_, name.c_str(), replace ? 0 : RENAME_NOREPLACE);
  if (result != 0 && (is_unsupported(errno) || errno == EPERM)) {
    result = replace ? renameat(directory_, name_.c_str(), directory_, name.c_str())
                     : rename_if_free(directory_, name_.c_str(), name.c_str());
  }

  checked(result, "cannot create");
  keep();
}

StagedFile::StagedFile(int directory, mode_t mode) : directory_{directory}, mode_{mode} {
  if (can_name_open_files()) {
    file_ = Descriptor{openat(directory, ".", O_TMPFILE | O_RDWR | O_CLOEXEC, mode)};
  }
  if (!file_) {
    create_named();
  }
}

void StagedFile::create_named() {
  name_ = PassingName::create(directory_, [this](const std::string& name) {
    file_ = Descriptor::open(directory_, name, O_RDWR | O_CREAT | O_EXCL, "cannot create", mode_);
  });
}

void StagedFile::take_passing_name() {
  if (!name_.get().empty()) {
    return;
  }

  try {
    name_ = PassingName::create(directory_, [this](const std::string& name) {
      checked(linkat(AT_FDCWD, proc_path(file_.get()).c_str(), directory_, name.c_str(), AT_SYMLINK_FOLLOW),
              "cannot create");
    });
  } catch (const SystemError& error) {
    if (!error.is_refusal()) {
      throw;
    }
    replace_by_named_copy();
  }
}

void StagedFile::replace_by_named_copy() {
  const Descriptor unnamed = std::move(file_);
  const struct stat wanted = status_of(unnamed.get());
  create_named();
  can_name_open_files() = false;

  const struct stat made = status_of(file_.get());
  if (made.st_uid != wanted.st_uid || made.st_gid != wanted.st_gid) {
    checked(fchown(file_.get(), wanted.st_uid, wanted.st_gid), "cannot set the owner");
  }
  if (made.st_mode != wanted.st_mode) {
    checked(fchmod(file_.get(), wanted.st_mode & 07777), "cannot set the mode");
  }

  // The caller may have synced the original.
  copy_with_holes(unnamed.get(), file_.get(), wanted.st_size);
  sync_file(file_.get());
}

PassingName StagedFile::seal() {
  take_passing_name();
  file_.close();
  return std::move(name_);
}

}  // namespace coffret::io
