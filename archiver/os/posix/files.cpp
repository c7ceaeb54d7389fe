#include "os/files.hpp"

#include <coffret/text.hpp>

#include "os/posix/last_error.hpp"
#include "os/system_error.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdlib>

namespace coffret::cli::os {
namespace {

FileIdentity identity_in(const struct stat& status) {
  return {status.st_dev, status.st_ino, S_ISREG(status.st_mode) || S_ISBLK(status.st_mode)};
}

}  // namespace

File File::open_for_reading(const std::filesystem::path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOCTTY);
  if (const std::error_code cause = last_error(); descriptor < 0) {
    throw system_error(printable(path.native()) + ": cannot open", cause);
  }
  return File{descriptor};
}

File File::create_temporary() {
  const char* const directory = std::getenv("TMPDIR");
  std::string path = directory != nullptr && *directory != '\0' ? directory : "/tmp";
  path += "/coffret-XXXXXX";

  const int descriptor = mkostemp(path.data(), O_CLOEXEC);
  if (descriptor < 0) {
    throw Error{ErrorCode::system, last_error().message()};
  }
  unlink(path.c_str());
  return File{descriptor};
}

File::~File() {
  if (descriptor_ >= 0) {
    close(descriptor_);
  }
}

std::optional<FileIdentity> identity_of(const std::filesystem::path& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 ? std::optional{identity_in(status)} : std::nullopt;
}

std::optional<FileIdentity> identity_of(int descriptor) {
  struct stat status {};
  return fstat(descriptor, &status) == 0 ? std::optional{identity_in(status)} : std::nullopt;
}

bool is_seekable_from_start(int descriptor) {
  const std::optional<FileIdentity> identity = identity_of(descriptor);
  return identity && identity->is_storage && lseek(descriptor, 0, SEEK_CUR) == 0;
}

bool seek_to_start(int descriptor) {
  return lseek(descriptor, 0, SEEK_SET) == 0;
}

std::uint64_t size_of(int descriptor) {
  // Only seeking gives the size of a block device.
  const off_t position = lseek(descriptor, 0, SEEK_CUR);
  const off_t end = lseek(descriptor, 0, SEEK_END);
  if (end < 0 || lseek(descriptor, position, SEEK_SET) < 0) {
    throw system_error("cannot read", last_error());
  }
  return end;
}

std::size_t read_at(int descriptor, std::uint64_t offset, ByteSpan buffer) {
  while (true) {
    const ssize_t count = pread(descriptor, buffer.data(), buffer.size(), static_cast<off_t>(offset));
    if (count >= 0) {
      return count;
    }
    if (errno != EINTR) {
      throw system_error("cannot read", last_error());
    }
  }
}

void check_readable(const std::filesystem::path& path) {
  if (access(path.c_str(), R_OK) != 0) {
    const std::error_code cause = last_error();
    throw system_error(printable(path.native()) + ": cannot read", cause);
  }
}

void make_new_files_as_private_as(const std::filesystem::path& path) {
  if (struct stat status{}; stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode)) {
    umask(umask(0) | (~status.st_mode & (S_IRWXG | S_IRWXO)));
  }
}

}  // namespace coffret::cli::os
