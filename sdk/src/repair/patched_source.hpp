// A damaged archive with every byte back at its own offset, and what has been rebuilt laid over it.
#pragma once

#include <coffret/io.hpp>

#include "io/temporary_file.hpp"
#include "read/frame_scan.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <vector>

namespace coffret::repair {

/// A frame that claims to lie much further on than all that is left is not believed, which bounds the work.
bool is_credible_offset(std::uint64_t offset, const RandomAccessSource& damaged);

/// Bytes that are not to be had read as zeros.
class PatchedSource final : public RandomAccessSource {
 public:
  /// `runs` are the archive's own, which tell where bytes have been lost or added.
  PatchedSource(const RandomAccessSource& damaged, const std::vector<read::Run>& runs);

  std::uint64_t size() const override { return size_; }
  void read_at(std::uint64_t offset, ByteSpan buffer) const override;

  /// Where else than `read_at` assumes the bytes for this offset may lie, if there is a cut nearby.
  std::vector<std::int64_t> other_shifts(std::uint64_t offset) const;
  void read_shifted(std::uint64_t offset, std::int64_t shift, ByteSpan buffer) const;

  /// Patches do not overlap. One that changes nothing is not kept.
  void patch(std::uint64_t offset, ByteView bytes);

  /// For an end that is lost, but was zeros or is patched.
  void extend_to(std::uint64_t size) { size_ = std::max(size_, size); }

  bool differs_from_damaged() const;

 private:
  struct Patch {
    std::uint64_t size_bytes;
    std::uint64_t spool_offset;
  };

  const RandomAccessSource& damaged_;
  std::map<std::uint64_t, std::int64_t> shifts_{{0, 0}};  // each holds from its offset on
  std::uint64_t size_;

  std::map<std::uint64_t, Patch> patches_;
  std::optional<io::Spool> spool_;
};

}  // namespace coffret::repair
