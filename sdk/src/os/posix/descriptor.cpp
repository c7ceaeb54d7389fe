#include "os/descriptor.hpp"

#include "os/posix/conventions.hpp"
#include "os/posix/system_calls.hpp"

#include <poll.h>
#include <sys/statvfs.h>

#include <array>
#include <cstdlib>

namespace coffret::os {
namespace {

int flags_for(OpenFor purpose) {
  switch (purpose) {
    case OpenFor::reading:
      return O_RDONLY;
    case OpenFor::writing:
      return O_WRONLY;
    case OpenFor::reading_file:
      return O_RDONLY | O_NONBLOCK;
    case OpenFor::writing_file:
      return O_WRONLY | O_NONBLOCK;
    case OpenFor::updating_file:
      return O_RDWR | O_NONBLOCK;
    case OpenFor::listing:
      return O_RDONLY | O_NONBLOCK | O_DIRECTORY;
    case OpenFor::entering:
      return O_PATH | O_DIRECTORY;
    case OpenFor::identifying:
      break;
  }
  return O_PATH;
}

int open_at(int directory, const char* name, int flags, mode_t mode) {
  return without_interruption([&] { return sys::openat(directory, name, flags | O_CLOEXEC | O_NOCTTY, mode); });
}

int open_existing(int directory, const std::string& name, OpenFor purpose, Symlinks symlinks) {
  return open_at(directory, name.c_str(), flags_for(purpose) | (symlinks == Symlinks::follow ? 0 : O_NOFOLLOW), 0);
}

/// Also waits out a pipe that another program has made non-blocking.
template <class Call>
ssize_t when_ready(int descriptor, short event, Call&& call) {
  ssize_t result = without_interruption(call);
  while (result < 0 && errno == EAGAIN) {
    pollfd waited{descriptor, event, 0};
    poll(&waited, 1, -1);
    result = without_interruption(call);
  }
  return result;
}

std::size_t checked_progress(ssize_t written) {
  if (written == 0) {
    throw SystemError{"cannot write", std::errc::no_space_on_device};
  }
  return checked(written, "cannot write");
}

std::optional<std::uint64_t> seek(int descriptor, std::uint64_t offset, int whence) {
  const off_t reached = lseek(descriptor, static_cast<off_t>(offset), whence);
  return reached < 0 ? std::nullopt : std::optional<std::uint64_t>{reached};
}

}  // namespace

Descriptor::~Descriptor() {
  if (number_ >= 0) {
    sys::close(number_);
  }
}

Descriptor Descriptor::open(const std::filesystem::path& path, OpenFor purpose) {
  return open(AT_FDCWD, path.native(), purpose, Symlinks::follow);
}

Descriptor Descriptor::open(int directory, const std::string& name, OpenFor purpose, Symlinks symlinks,
                            std::string_view failed_action) {
  return Descriptor{checked(open_existing(directory, name, purpose, symlinks), failed_action)};
}

Descriptor Descriptor::try_open(const std::filesystem::path& path, OpenFor purpose, std::error_code* failure) {
  return try_open(AT_FDCWD, path.native(), purpose, Symlinks::follow, failure);
}

Descriptor Descriptor::try_open(int directory, const std::string& name, OpenFor purpose, Symlinks symlinks,
                                std::error_code* failure) {
  return Descriptor{noted(open_existing(directory, name, purpose, symlinks), failure)};
}

Descriptor Descriptor::open_directory(const std::filesystem::path& path) {
  return open(AT_FDCWD, path.empty() ? "." : path.native(), OpenFor::entering, Symlinks::follow,
              "cannot open the directory");
}

Descriptor Descriptor::create(int directory, const std::string& name, OpenFor purpose, std::uint32_t mode,
                              std::string_view failed_action) {
  const int flags = (flags_for(purpose) & O_ACCMODE) | O_CREAT | O_EXCL;
  return Descriptor{checked(open_at(directory, name.c_str(), flags, mode), failed_action)};
}

Descriptor Descriptor::try_create_unnamed(int directory, std::uint32_t mode) {
  // Naming it takes /proc.
  static const bool can_be_named = access("/proc/self/fd", X_OK) == 0;
  return Descriptor{can_be_named ? open_at(directory, ".", O_TMPFILE | O_RDWR, mode) : -1};
}

Descriptor Descriptor::create_temporary(const std::filesystem::path& directory) {
  std::string path = directory / "coffret-XXXXXX";
  Descriptor file{checked(mkostemp(path.data(), O_CLOEXEC), "cannot create")};
  unlink(path.c_str());
  return file;
}

void Descriptor::close() {
  if (sys::close(release()) != 0 && errno != EINTR) {
    throw SystemError{"cannot write", error_of(errno)};
  }
}

std::size_t read_some(int descriptor, ByteSpan buffer) {
  const auto call = [&] { return sys::read(descriptor, buffer.data(), buffer.size()); };
  return checked(when_ready(descriptor, POLLIN, call), "cannot read");
}

std::size_t read_some_at(int descriptor, std::uint64_t offset, ByteSpan buffer) {
  const auto call = [&] { return sys::pread(descriptor, buffer.data(), buffer.size(), static_cast<off_t>(offset)); };
  return checked(without_interruption(call), "cannot read");
}

void write_all(int descriptor, ByteView bytes) {
  while (!bytes.empty()) {
    const auto call = [&] { return sys::write(descriptor, bytes.data(), bytes.size()); };
    bytes = bytes.subspan(checked_progress(when_ready(descriptor, POLLOUT, call)));
  }
}

void write_all_at(int descriptor, std::uint64_t offset, ByteView bytes) {
  while (!bytes.empty()) {
    const auto call = [&] { return sys::pwrite(descriptor, bytes.data(), bytes.size(), static_cast<off_t>(offset)); };
    const std::size_t written = checked_progress(without_interruption(call));
    bytes = bytes.subspan(written);
    offset += written;
  }
}

bool is_at_start(int descriptor) {
  return lseek(descriptor, 0, SEEK_CUR) == 0;
}

std::optional<std::uint64_t> measure_by_seeking(int descriptor) {
  const std::optional<std::uint64_t> end = seek(descriptor, 0, SEEK_END);
  seek(descriptor, 0, SEEK_SET);
  return end;
}

std::optional<std::uint64_t> find_hole(int descriptor, std::uint64_t offset) {
  return seek(descriptor, offset, SEEK_HOLE);
}

std::optional<std::uint64_t> find_data(int descriptor, std::uint64_t offset, std::error_code& failure) {
  const std::optional<std::uint64_t> data = seek(descriptor, offset, SEEK_DATA);
  failure = data || errno == ENXIO ? std::error_code{} : error_of(errno);
  return data;
}

void extend_file(int descriptor, std::uint64_t size_bytes) {
  if (try_truncate(descriptor, size_bytes)) {
    return;
  }
  if (!is_unsupported_or_forbidden(errno)) {
    throw SystemError{"cannot write", error_of(errno)};
  }

  if (status_of(descriptor).size_bytes < size_bytes) {
    constexpr std::array<std::uint8_t, 1> zero{};
    write_all_at(descriptor, size_bytes - 1, zero);
  }
}

bool try_truncate(int descriptor, std::uint64_t size_bytes) {
  return sys::ftruncate(descriptor, static_cast<off_t>(size_bytes)) == 0;
}

void allocate_range(int descriptor, std::uint64_t offset, std::uint64_t size_bytes) {
  if (sys::fallocate(descriptor, 0, static_cast<off_t>(offset), static_cast<off_t>(size_bytes)) != 0 &&
      !is_unsupported_or_forbidden(errno)) {
    throw SystemError{"cannot write", error_of(errno)};
  }
}

bool try_punch_hole(int descriptor, std::uint64_t offset, std::uint64_t size_bytes) {
  constexpr int mode = FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE;
  return sys::fallocate(descriptor, mode, static_cast<off_t>(offset), static_cast<off_t>(size_bytes)) == 0;
}

std::uint64_t free_bytes(int descriptor) {
  struct statvfs volume {};
  checked(fstatvfs(descriptor, &volume), "cannot examine");
  return volume.f_bavail * volume.f_frsize;
}

void sync_file(int descriptor) {
  if (without_interruption([&] { return sys::fsync(descriptor); }) != 0 && !is_unsupported_or_forbidden(errno)) {
    throw SystemError{"cannot sync", error_of(errno)};
  }
}

void start_writeback(int descriptor, std::uint64_t offset, std::uint64_t size_bytes) {
  sync_file_range(descriptor, static_cast<off_t>(offset), static_cast<off_t>(size_bytes), SYNC_FILE_RANGE_WRITE);
}

/// A larger pipe means fewer switches between its two ends. Anything else refuses, which does no harm.
void widen_pipe(int descriptor) {
  constexpr int pipe_bytes = 1 << 20;
  if (const int present = fcntl(descriptor, F_GETPIPE_SZ); present >= 0 && present < pipe_bytes) {
    fcntl(descriptor, F_SETPIPE_SZ, pipe_bytes);
  }
}

LockOutcome try_lock(int descriptor, LockKind kind) {
  if (sys::flock(descriptor, (kind == LockKind::shared ? LOCK_SH : LOCK_EX) | LOCK_NB) == 0) {
    return LockOutcome::taken;
  }

  const int number = errno;
  if (number == EWOULDBLOCK) {
    return LockOutcome::held_by_another;
  }
  if (const SystemError error{"cannot lock", error_of(number)}; !error.is_refusal() && number != EBADF) {
    throw SystemError{error};
  }
  return LockOutcome::unavailable;
}

}  // namespace coffret::os
