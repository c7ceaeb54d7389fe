// Searching a whole source for frames, whatever has become of it (damage.md).
#pragma once

#include "base/reporter.hpp"
#include "frames/frame_file.hpp"

#include <vector>

namespace coffret::salvage {

/// Its header is intact.
struct ScannedFrame : frames::FoundFrame {
  bool has_intact_payload = false;
};

enum class ScanDepth {
  headers,   ///< a block counts as intact, unread, if the next header lies where it should
  payloads,  ///< every checksum is verified
};

struct FrameScan {
  /// By position. They include the frames of archives that are stored in this one, where their block is damaged.
  std::vector<ScannedFrame> frames;

  /// Whether an intact block was seen to hold frames.
  bool holds_archives = false;
};

FrameScan scan_frames(const RandomAccessSource& source, ScanDepth depth, const Reporter& reporter);

/// Whether the payload is all there, and is the one that its header describes. `room` then holds it.
bool verify_payload(const RandomAccessSource& source, const frames::FoundFrame& found, Buffer& room);

}  // namespace coffret::salvage
