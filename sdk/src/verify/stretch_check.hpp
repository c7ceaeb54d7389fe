// Follows the frames of a file's first version, and tells whether a pipe would have each chunk at hand when its
// segment wants it (container.md, "Pipes").
#pragma once

#include "format/frame.hpp"
#include "format/segment.hpp"

#include <cstdint>
#include <deque>
#include <optional>

namespace coffret::verify {

class StretchCheck {
 public:
  explicit StretchCheck(std::uint64_t reach_bytes) : reach_bytes_{reach_bytes} {}

  void meet_block(const format::FrameHeader& header);
  void meet_segment(std::uint32_t number, const format::Segment& segment);

  /// Whether that is so for all segments, if no more blocks follow.
  bool holds() const { return holds_ && wanted_block_end_ <= block_end_; }

 private:
  struct BlockInReach {
    format::BlockNumber number;
    std::uint64_t reach_bytes;
  };

  std::uint64_t reach_bytes_;
  std::deque<BlockInReach> in_reach_;  ///< stays empty if the reach is unbounded
  std::uint64_t in_reach_bytes_ = 0;

  // Each is one above a block's number.
  std::uint64_t out_of_reach_end_ = 0;
  std::uint64_t block_end_ = 0;
  std::uint64_t wanted_block_end_ = 0;

  std::optional<std::uint32_t> segment_number_;
  bool holds_ = true;
};

}  // namespace coffret::verify
