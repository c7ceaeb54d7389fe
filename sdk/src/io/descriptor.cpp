#include "io/descriptor.hpp"

#include "io/system_error.hpp"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

namespace coffret::io {
namespace {

template <class Call>
auto without_interruption(Call&& call) {
  auto result = call();
  while (result < 0 && errno == EINTR) {
    result = call();
  }
  return result;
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
  if (written <= 0) {
    throw SystemError{"cannot write", written == 0 ? ENOSPC : errno};
  }
  return static_cast<std::size_t>(written);
}

}  // namespace

Descriptor::~Descriptor() {
  if (number_ >= 0) {
    ::close(number_);
  }
}

Descriptor Descriptor::open(int directory, const std::string& name, int flags, std::string_view failed_action,
                            mode_t mode) {
  const auto call = [&] { return openat(directory, name.c_str(), flags | O_CLOEXEC | O_NOCTTY, mode); };
  return Descriptor{checked(without_interruption(call), failed_action)};
}

Descriptor Descriptor::open_directory(const std::filesystem::path& path) {
  return open(AT_FDCWD, path.empty() ? "." : path.string(), O_PATH | O_DIRECTORY, "cannot open the directory");
}

void Descriptor::close() {
  if (::close(release()) != 0 && errno != EINTR) {
    throw SystemError{"cannot write"};
  }
}

struct stat status_of(int descriptor) {
  struct stat status {};
  checked(fstat(descriptor, &status), "cannot examine");
  return status;
}

std::string proc_path(int descriptor) {
  return "/proc/self/fd/" + std::to_string(descriptor);
}

std::size_t read_some(int descriptor, ByteSpan buffer) {
  const auto call = [&] { return read(descriptor, buffer.data(), buffer.size()); };
  return checked(when_ready(descriptor, POLLIN, call), "cannot read");
}

std::size_t read_some_at(int descriptor, std::uint64_t offset, ByteSpan buffer) {
  const auto call = [&] { return pread(descriptor, buffer.data(), buffer.size(), static_cast<off_t>(offset)); };
  return checked(without_interruption(call), "cannot read");
}

void write_all(int descriptor, ByteView bytes) {
  while (!bytes.empty()) {
    const auto call = [&] { return write(descriptor, bytes.data(), bytes.size()); };
    bytes = bytes.subspan(checked_progress(when_ready(descriptor, POLLOUT, call)));
  }
}

void write_all_at(int descriptor, std::uint64_t offset, ByteView bytes) {
  while (!bytes.empty()) {
    const auto call = [&] { return pwrite(descriptor, bytes.data(), bytes.size(), static_cast<off_t>(offset)); };
    const std::size_t written = checked_progress(without_interruption(call));
    bytes = bytes.subspan(written);
    offset += written;
  }
}

void extend_file(int descriptor, std::uint64_t size_bytes) {
  if (ftruncate(descriptor, static_cast<off_t>(size_bytes)) == 0) {
    return;
  }
  if (!is_unsupported(errno) && errno != EPERM) {
    throw SystemError{"cannot write"};
  }

  if (static_cast<std::uint64_t>(status_of(descriptor).st_size) < size_bytes) {
    constexpr std::array<std::uint8_t, 1> zero{};
    write_all_at(descriptor, size_bytes - 1, zero);
  }
}

void sync_file(int descriptor) {
  // EPERM is a sandbox that forbids the call. A write that has failed gives other numbers.
  if (without_interruption([&] { return fsync(descriptor); }) != 0 && !is_unsupported(errno) && errno != EPERM) {
    throw SystemError{"cannot sync"};
  }
}

}  // namespace coffret::io
