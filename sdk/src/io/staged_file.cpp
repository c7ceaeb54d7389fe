#include "io/staged_file.hpp"

#include "io/system_error.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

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

/// Linking an unnamed file goes through /proc.
bool can_name_open_files() {
  static const bool has_proc = access("/proc/self/fd", X_OK) == 0;
  return has_proc;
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
  if (result != 0 && !replace && (errno == EINVAL || errno == ENOSYS)) {
    result = rename_if_free(directory_, name_.c_str(), name.c_str());
  }

  checked(result, "cannot create");
  keep();
}

StagedFile::StagedFile(int directory, mode_t mode) : directory_{directory} {
  if (can_name_open_files()) {
    file_ = Descriptor{openat(directory, ".", O_TMPFILE | O_WRONLY | O_CLOEXEC, mode)};
  }

  if (!file_) {
    name_ = PassingName::create(directory, [&](const std::string& name) {
      file_ = Descriptor::open(directory, name, O_WRONLY | O_CREAT | O_EXCL, "cannot create", mode);
    });
  }
}

PassingName StagedFile::seal() {
  if (name_.get().empty()) {
    name_ = PassingName::create(directory_, [this](const std::string& name) {
      checked(linkat(AT_FDCWD, proc_path(file_.get()).c_str(), directory_, name.c_str(), AT_SYMLINK_FOLLOW),
              "cannot create");
    });
  }

  file_.close();
  return std::move(name_);
}

}  // namespace coffret::io
