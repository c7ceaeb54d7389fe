// ArchiveInput is where an archive's bytes come from: a path, a descriptor, memory, or the caller's own source. It owns
// whatever had to be opened for that, so a reader or a repair need only ask whether it has a stream.
#pragma once

#include <coffret/io.hpp>

#include "base/reporter.hpp"
#include "os/descriptor.hpp"

#include <filesystem>
#include <memory>
#include <optional>

namespace coffret::frames {

/// What it is given outlives it.
class ArchiveInput {
 public:
  explicit ArchiveInput(const std::filesystem::path& path);
  explicit ArchiveInput(int descriptor);
  explicit ArchiveInput(ByteView bytes);
  explicit ArchiveInput(const RandomAccessSource& source, std::optional<os::FileIdentity> identity = {});
  explicit ArchiveInput(Source& stream) : stream_{&stream} {}

  /// Null if the bytes can be read anywhere.
  Source* stream() const { return stream_; }

  /// Copies a stream to a temporary file first. `start` is what has been read of it for the header.
  const RandomAccessSource& random_access(const Reporter& reporter, std::optional<ByteView> start = {});

  const std::optional<os::FileIdentity>& identity() const { return identity_; }

  /// -1 unless it was opened by its path.
  int own_descriptor() const { return own_file_.get(); }

  /// Known if it is a file that was opened by its path.
  std::optional<Timestamp> modified() const;

 private:
  void take(int descriptor);

  os::Descriptor own_file_;
  std::optional<os::FileIdentity> identity_;
  bool is_file_ = false;

  std::unique_ptr<Source> own_stream_;
  std::unique_ptr<RandomAccessSource> own_source_;

  // One of the two.
  Source* stream_ = nullptr;
  const RandomAccessSource* source_ = nullptr;
};

}  // namespace coffret::frames
