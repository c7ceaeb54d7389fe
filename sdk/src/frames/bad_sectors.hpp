// Reading from a failing disk. A sector that cannot be read is damage like any other: it costs what it touches, unless
// parity makes up for it.
#pragma once

#include <coffret/error.hpp>
#include <coffret/io.hpp>

#include "io/file_source.hpp"

namespace coffret::frames {

/// An archive's file, whose read errors have ErrorCode::damaged if the medium is to blame.
class ArchiveFile final : public RandomAccessSource {
 public:
  explicit ArchiveFile(io::FileSource file) : file_{std::move(file)} {}

  std::uint64_t size() const override { return file_.size(); }
  void read_at(std::uint64_t offset, ByteSpan buffer) const override;

 private:
  io::FileSource file_;
};

/// Gives zeros, which the checksums then reject, for each sector that fails with ErrorCode::damaged.
void read_around_damage(const RandomAccessSource& source, std::uint64_t offset, ByteSpan buffer);

/// The same as a source, and for ErrorCode::system too, which is how a caller's own source reports a bad sector.
class ForgivingSource final : public RandomAccessSource {
 public:
  explicit ForgivingSource(const RandomAccessSource& source) : source_{source} {}

  std::uint64_t size() const override { return source_.size(); }
  void read_at(std::uint64_t offset, ByteSpan buffer) const override;

 private:
  const RandomAccessSource& source_;
};

/// Whether the error may come from damaged or unreadable bytes, so that parity could help.
inline bool may_be_damage(const Error& error) {
  return error.code() == ErrorCode::damaged || error.code() == ErrorCode::system;
}

/// False if none of some sectors spread over the source can be read. It has then failed as a whole, and reading around
/// its sectors one by one would take very long for nothing.
bool is_partly_readable(const RandomAccessSource& source);

}  // namespace coffret::frames
