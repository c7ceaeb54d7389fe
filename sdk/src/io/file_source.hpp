// FileSource reads an open file at any offset, from any thread. The two functions read any source to its end.
#pragma once

#include <coffret/io.hpp>

#include "base/reporter.hpp"

#include <optional>

namespace coffret::io {

/// Does not own the descriptor.
class FileSource final : public RandomAccessSource {
 public:
  FileSource(int descriptor, std::uint64_t size) : descriptor_{descriptor}, size_{size} {}

  /// Empty unless the descriptor is at the start of a file or a block device.
  static std::optional<FileSource> try_open(int descriptor);

  std::uint64_t size() const override { return size_; }
  void read_at(std::uint64_t offset, ByteSpan buffer) const override;

 private:
  int descriptor_;
  std::uint64_t size_;
};

/// Writes the first `size_bytes` of the source to the sink, and finishes that.
void copy_all(const RandomAccessSource& source, std::uint64_t size_bytes, Sink& sink, const Reporter& reporter);

/// Reads until `buffer` is full or the source ends, and returns the number of bytes.
std::size_t read_fully(Source& source, ByteSpan buffer);

}  // namespace coffret::io
