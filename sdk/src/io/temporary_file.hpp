// Temporary files, which vanish with the process. Spool is one that makes a stream readable at any offset.
#pragma once

#include <coffret/io.hpp>

#include "base/reporter.hpp"
#include "os/descriptor.hpp"

#include <atomic>
#include <string_view>

namespace coffret::io {

inline constexpr std::string_view temporary_file_context = "the temporary file (TMPDIR sets its place)";

/// An unlinked file in the temporary directory.
os::Descriptor make_temporary_file();

/// A temporary file that stands in for a stream. One thread appends, while any read.
class Spool final : public RandomAccessSource {
 public:
  Spool() : file_{make_temporary_file()} {}

  void append(ByteView bytes);
  void append_all(Source& stream, const Reporter& reporter);

  std::uint64_t size() const override { return size_; }
  void read_at(std::uint64_t offset, ByteSpan buffer) const override;

 private:
  os::Descriptor file_;
  std::atomic<std::uint64_t> size_{0};
};

}  // namespace coffret::io
