// A directory of its own for one test.
#pragma once

#include <coffret/bytes.hpp>

#include <filesystem>
#include <string_view>

namespace coffret::test {

/// Made under TMPDIR, and removed with all that it holds, however deep or read-only.
class ScratchDirectory {
 public:
  ScratchDirectory();
  ScratchDirectory(const ScratchDirectory&) = delete;
  ScratchDirectory& operator=(const ScratchDirectory&) = delete;
  ~ScratchDirectory();

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::filesystem::path& name) const { return path_ / name; }

  /// Writes a file, making the directories above it, and returns its full path.
  std::filesystem::path write(const std::filesystem::path& name, ByteView content) const;
  std::filesystem::path write(const std::filesystem::path& name, std::string_view content) const;

  Bytes read(const std::filesystem::path& name) const;

 private:
  std::filesystem::path path_;
};

}  // namespace coffret::test
