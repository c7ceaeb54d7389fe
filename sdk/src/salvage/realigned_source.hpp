// A damaged archive with its bytes back at their own offsets, after some were lost, added, repeated or moved. Each
// frame states its offset, and so tells how far it has shifted.
#pragma once

#include "salvage/own_frames.hpp"

#include <map>

namespace coffret::salvage {

/// What is missing reads as whatever lies in its place, or as zeros; the checksums reject both.
class RealignedSource final : public RandomAccessSource {
 public:
  /// The shifts on either side of a place where the shift changes, between two frame headers.
  struct Cut {
    std::int64_t shift_before = 0;
    std::int64_t shift_after = 0;
  };

  RealignedSource(const RandomAccessSource& damaged, OwnFrames own);

  std::uint64_t size() const override { return size_; }
  void read_at(std::uint64_t offset, ByteSpan buffer) const override;

  /// Reads as if the bytes had this shift.
  void read_shifted(std::uint64_t offset, std::int64_t shift, ByteSpan buffer) const;

  /// The shifts of the frames on either side of this offset.
  Cut cut_around(std::uint64_t offset) const;

  /// Each frame once and in its place, by offset.
  const std::vector<ScannedFrame>& frames() const { return frames_; }

  bool has_moved_bytes() const;

  /// Below 0 if the start is lost.
  std::int64_t header_position() const { return -shifts_.begin()->second; }

 private:
  void keep_best_copies();
  void find_header(const ScannedFrame& first_by_position);
  bool rejoin_after_repeat(const ScannedFrame& frame, std::int64_t next_shift);

  const RandomAccessSource& damaged_;
  std::uint64_t size_;
  std::vector<ScannedFrame> frames_;
  std::map<std::uint64_t, std::int64_t> shifts_{{0, 0}};  // each holds from its offset on
};

}  // namespace coffret::salvage
