// An owned file descriptor, and the loops that reads and writes need.
#pragma once

#include <coffret/bytes.hpp>

#include <sys/stat.h>

#include <cstdint>
#include <filesystem>
#include <string>
#include <utility>

namespace coffret::io {

class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(int number) : number_{number} {}
  Descriptor(Descriptor&& other) noexcept : number_{other.release()} {}
  ~Descriptor();

  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }

  /// Opens `name` relative to `directory`, or throws a SystemError that starts with `failed_action`.
  static Descriptor open(int directory, const std::string& name, int flags, std::string_view failed_action,
                         mode_t mode = 0);

  /// A handle to work below a directory, which need not be readable. An empty path is the working directory.
  static Descriptor open_directory(const std::filesystem::path& path);

  int get() const { return number_; }
  int release() { return std::exchange(number_, -1); }
  explicit operator bool() const { return number_ >= 0; }

  /// Some file systems report a failed write only here.
  void close();

 private:
  int number_ = -1;
};

/// What tells one file from another.
struct FileIdentity {
  dev_t device = 0;
  ino_t inode = 0;

  static FileIdentity of(const struct stat& status) { return {status.st_dev, status.st_ino}; }

  friend auto operator<=>(const FileIdentity&, const FileIdentity&) = default;  // NOLINT(modernize-use-nullptr)
};

struct stat status_of(int descriptor);

/// The path under which /proc shows an open file.
std::string proc_path(int descriptor);

/// These return 0 only at the end.
std::size_t read_some(int descriptor, ByteSpan buffer);
std::size_t read_some_at(int descriptor, std::uint64_t offset, ByteSpan buffer);

void write_all(int descriptor, ByteView bytes);
void write_all_at(int descriptor, std::uint64_t offset, ByteView bytes);

/// Makes a file longer, by a hole where the file system can.
void extend_file(int descriptor, std::uint64_t size_bytes);

/// Waits until the file is on disk. Does nothing for a pipe, or on a file system that cannot sync.
void sync_file(int descriptor);

}  // namespace coffret::io
