// What the archiver does with files that neither the SDK nor std::filesystem can.
#pragma once

#include <coffret/bytes.hpp>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <utility>

namespace coffret::cli::os {

/// An open file, which is closed with this. Errors name the path, if one was given.
class File {
 public:
  static File open_for_reading(const std::filesystem::path& path);

  /// For reading and writing, in the system's place for such files. It has no name, and is gone once it is closed.
  static File create_temporary();

  File(File&& other) noexcept : descriptor_{std::exchange(other.descriptor_, -1)} {}
  File& operator=(File&&) = delete;
  ~File();

  int descriptor() const { return descriptor_; }

 private:
  explicit File(int descriptor) : descriptor_{descriptor} {}

  int descriptor_;
};

/// Equal for all the names and descriptors of one file.
struct FileIdentity {
  std::uint64_t device = 0;
  std::uint64_t number = 0;
  bool is_storage = false;  ///< a regular file or a block device

  bool operator==(const FileIdentity&) const = default;
};

// Empty if the system cannot tell.
std::optional<FileIdentity> identity_of(const std::filesystem::path& path);
std::optional<FileIdentity> identity_of(int descriptor);

/// Whether it is storage, and nothing of it has been read yet.
bool is_seekable_from_start(int descriptor);

/// False if it cannot be done.
bool seek_to_start(int descriptor);

// For storage. They leave the descriptor's position as it is, and `read_at` gives 0 only at the end.
std::uint64_t size_of(int descriptor);
std::size_t read_at(int descriptor, std::uint64_t offset, ByteSpan buffer);

/// Throws unless the user may read it.
void check_readable(const std::filesystem::path& path);

/// As with cp, what this regular file denies to its group and to others, every file that is made from now on denies
/// too.
void make_new_files_as_private_as(const std::filesystem::path& path);

}  // namespace coffret::cli::os
