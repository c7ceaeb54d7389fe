// An open file, directory or pipe, and what can be done with one. Descriptor owns it, and everything else takes the
// plain number, as the public API does. A failure is thrown as a SystemError, unless a comment says otherwise.
#pragma once

#include <coffret/bytes.hpp>

#include "os/status.hpp"

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>

namespace coffret::os {

/// Only `reading` and `writing` wait for the other end of a FIFO.
enum class OpenFor {
  reading,
  writing,
  reading_file,  ///< what should be a regular file, though a FIFO may just have taken its place
  writing_file,
  updating_file,  ///< both reading and writing
  listing,        ///< a directory
  entering,       ///< a directory, which need not be readable, to work with the names in it
  identifying,    ///< anything, only to ask for its status
};

/// Closes its file when it ends. No program that this one starts inherits it.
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

  static Descriptor open(const std::filesystem::path& path, OpenFor purpose);
  static Descriptor open(int directory, const std::string& name, OpenFor purpose, Symlinks symlinks,
                         std::string_view failed_action = "cannot open");

  // These are empty if they fail, and then set `failure` if it is given.
  static Descriptor try_open(const std::filesystem::path& path, OpenFor purpose, std::error_code* failure = nullptr);
  static Descriptor try_open(int directory, const std::string& name, OpenFor purpose, Symlinks symlinks,
                             std::error_code* failure = nullptr);

  /// For entering. An empty path is the working directory.
  static Descriptor open_directory(const std::filesystem::path& path);

  /// Makes a new file. Fails with std::errc::file_exists if anything has that name.
  static Descriptor create(int directory, const std::string& name, OpenFor purpose, std::uint32_t mode,
                           std::string_view failed_action = "cannot create");

  /// Makes a file without a name, which name_unnamed_file can give one. Empty if the system cannot do that.
  static Descriptor try_create_unnamed(int directory, std::uint32_t mode);

  /// Makes a file that only this user can read, and that vanishes when it is closed.
  static Descriptor create_temporary(const std::filesystem::path& directory);

  int get() const { return number_; }
  int release() { return std::exchange(number_, -1); }
  explicit operator bool() const { return number_ >= 0; }

  /// Some file systems report a failed write only here.
  void close();

 private:
  int number_ = -1;
};

/// These return 0 only at the end.
std::size_t read_some(int descriptor, ByteSpan buffer);
std::size_t read_some_at(int descriptor, std::uint64_t offset, ByteSpan buffer);

void write_all(int descriptor, ByteView bytes);
void write_all_at(int descriptor, std::uint64_t offset, ByteView bytes);

/// Whether it can seek, and nothing has been read from it yet.
bool is_at_start(int descriptor);

/// The size of a file or a block device, which is left at its start. Empty if it cannot seek.
std::optional<std::uint64_t> measure_by_seeking(int descriptor);

/// The first hole at or after `offset`; a file's end counts as one. Empty if the file system cannot tell.
std::optional<std::uint64_t> find_hole(int descriptor, std::uint64_t offset);

/// The first data at or after `offset`. Empty if there is none, or else `failure` is set.
std::optional<std::uint64_t> find_data(int descriptor, std::uint64_t offset, std::error_code& failure);

/// Makes a file longer, by a hole where the file system can.
void extend_file(int descriptor, std::uint64_t size_bytes);

bool try_truncate(int descriptor, std::uint64_t size_bytes);

/// Makes sure that writing there will not find the disk full, where the file system can.
void allocate_range(int descriptor, std::uint64_t offset, std::uint64_t size_bytes);

/// Gives the room back to the file system.
bool try_punch_hole(int descriptor, std::uint64_t offset, std::uint64_t size_bytes);

/// On the file system that has this file.
std::uint64_t free_bytes(int descriptor);

/// Waits until the file is on disk. Does nothing for a pipe, or on a file system that cannot sync.
void sync_file(int descriptor);

// These two only save time, so they never fail, and a system may ignore them.
void start_writeback(int descriptor, std::uint64_t offset, std::uint64_t size_bytes);
void widen_pipe(int descriptor);

enum class LockKind { shared, exclusive };

enum class LockOutcome {
  taken,  ///< until the file is closed
  held_by_another,
  unavailable,  ///< the file system will not give this kind of lock on this descriptor
};

/// Locks the whole file against others who ask for a lock. Does not wait.
LockOutcome try_lock(int descriptor, LockKind kind);

}  // namespace coffret::os
