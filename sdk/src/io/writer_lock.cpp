#include "io/writer_lock.hpp"

#include <coffret/text.hpp>

#include "format/checksum.hpp"
#include "io/system_error.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <csignal>
#include <sstream>

namespace coffret::io {
namespace {

constexpr std::string_view locked_message = "it is locked by another writer\n  try again when that one has finished";

/// Returns false if the file system will not give this kind of lock on this descriptor.
bool try_flock(int descriptor, int kind) {
  if (flock(descriptor, kind | LOCK_NB) == 0) {
    return true;
  }
  if (errno == EWOULDBLOCK) {
    throw Error{ErrorCode::in_use, std::string{locked_message}};
  }
  if (const SystemError error{"cannot lock"}; !error.is_refusal() && error.number() != EBADF) {
    throw SystemError{error};
  }
  return false;
}

std::string host_name() {
  utsname system{};
  uname(&system);
  return system.nodename;
}

/// The process that a lock file names, or 0 unless that is on this host.
pid_t local_holder(int directory, const std::string& name) {
  const Descriptor file{openat(directory, name.c_str(), O_RDONLY | O_NONBLOCK | O_NOFOLLOW | O_CLOEXEC)};
  std::array<char, 128> room{};
  if (pread(file.get(), room.data(), room.size() - 1, 0) < 0) {
    return 0;
  }

  std::istringstream text{room.data()};
  pid_t process = 0;
  std::string host;
  return text >> process >> host && host == host_name() ? process : 0;
}

}  // namespace

LockFile::LockFile(const std::filesystem::path& archive) {
  std::error_code failure;
  const std::filesystem::path real = std::filesystem::canonical(archive, failure);
  if (failure) {
    throw SystemError{"cannot lock", failure.value()};
  }

  // The archive's own name may leave no room for a suffix.
  name_ = fmt::format(".coffret-{:016x}.lock", format::checksum(view_as_bytes(real.filename().native())));
  directory_ = Descriptor::open_directory(real.parent_path());

  if (!try_create() && !(is_abandoned() && unlinkat(directory_.get(), name_.c_str(), 0) == 0 && try_create())) {
    throw Error{ErrorCode::in_use, fmt::format("{}; if none is running, remove {}", locked_message,
                                               printable((real.parent_path() / name_).native()))};
  }
}

LockFile::~LockFile() {
  unlinkat(directory_.get(), name_.c_str(), 0);
}

bool LockFile::try_create() const {
  Descriptor file{openat(directory_.get(), name_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)};
  if (!file && errno == EEXIST) {
    return false;
  }
  checked(file.get(), "the file system has no locks, and a lock file cannot be made in their place");

  try {
    write_all(file.get(), view_as_bytes(fmt::format("{} {}\n", getpid(), host_name())));
    file.close();
  } catch (const Error&) {
    unlinkat(directory_.get(), name_.c_str(), 0);
    throw;
  }
  return true;
}

bool LockFile::is_own(int directory, const std::string& name) {
  return name.starts_with(".coffret-") && name.ends_with(".lock") && local_holder(directory, name) == getpid();
}

/// Only a process on this host can be known to have ended.
bool LockFile::is_abandoned() const {
  const pid_t holder = local_holder(directory_.get(), name_);
  return holder > 0 && kill(holder, 0) != 0 && errno == ESRCH;
}

WriterLock::WriterLock(int descriptor, const std::filesystem::path& path) {
  if (!try_flock(descriptor, LOCK_EX) && !lock_through_writable_descriptor(descriptor, path)) {
    lock_file_.emplace(path);
  }

  struct stat named {};
  checked(stat(path.c_str(), &named), "cannot open");
  if (FileIdentity::of(named) != FileIdentity::of(status_of(descriptor))) {
    throw Error{ErrorCode::in_use, "another writer has just replaced it"};
  }
}

/// NFS gives an exclusive lock only on a file that is open for writing. That is not the first choice, since an overlay
/// copies the whole file then. Where it may not be opened so, a shared lock still keeps out all who add to it.
bool WriterLock::lock_through_writable_descriptor(int descriptor, const std::filesystem::path& path) {
  writable_ = Descriptor{open(path.c_str(), O_WRONLY | O_NONBLOCK | O_CLOEXEC)};
  return writable_ ? try_flock(writable_.get(), LOCK_EX) : try_flock(descriptor, LOCK_SH);
}

}  // namespace coffret::io
