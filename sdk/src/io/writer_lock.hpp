// The lock that keeps a second writer from adding to an archive, or replacing it, while the first is at work.
#pragma once

#include "os/descriptor.hpp"

#include <filesystem>
#include <optional>

namespace coffret::io {

/// A hidden file beside an archive that stands for its lock, on a file system that has no locks. It names the host and
/// the process, so that one which a killed writer has left is known for that.
class LockFile {
 public:
  explicit LockFile(const std::filesystem::path& archive);
  LockFile(const LockFile&) = delete;
  LockFile& operator=(const LockFile&) = delete;
  ~LockFile();

  /// Whether this is one that this process holds, which must stay out of what it stores.
  static bool is_own(int directory, const std::string& name);

 private:
  bool try_create() const;
  bool is_abandoned() const;

  os::Descriptor directory_;
  std::string name_;
};

/// Held until both this object and the descriptor are gone. Throws ErrorCode::in_use if another writer has it.
class WriterLock {
 public:
  /// `descriptor` is the file at `path`, open in any mode.
  WriterLock(int descriptor, const std::filesystem::path& path);

 private:
  bool lock_through_writable_descriptor(int descriptor, const std::filesystem::path& path);

  os::Descriptor writable_;
  std::optional<LockFile> lock_file_;
};

}  // namespace coffret::io
