// A source with rebuilt bytes laid over it. They wait in a temporary file, since the damaged archive is never written.
#pragma once

#include "io/temporary_file.hpp"

#include <algorithm>
#include <map>

namespace coffret::salvage {

/// The source below must give zeros past its end.
class PatchedSource final : public RandomAccessSource {
 public:
  struct Patch {
    std::uint64_t size_bytes;
    std::uint64_t spool_offset;
  };

  explicit PatchedSource(const RandomAccessSource& below) : below_{below}, size_{below.size()} {}

  std::uint64_t size() const override { return size_; }
  void read_at(std::uint64_t offset, ByteSpan buffer) const override;

  /// Patches do not overlap. One that changes nothing is not kept.
  void patch(std::uint64_t offset, ByteView bytes);

  /// For an end that is lost, but was zeros or is patched.
  void extend_to(std::uint64_t size) { size_ = std::max(size_, size); }

  /// By offset.
  const std::map<std::uint64_t, Patch>& patches() const { return patches_; }

 private:
  const RandomAccessSource& below_;
  std::uint64_t size_;
  std::map<std::uint64_t, Patch> patches_;
  std::optional<io::Spool> spool_;
};

}  // namespace coffret::salvage
