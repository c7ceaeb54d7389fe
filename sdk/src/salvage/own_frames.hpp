// Which of the frames that a scan has found are the archive's own (damage.md). A damaged block may lay
// bare an archive that is stored in it, whose frames are just as valid. To take one of those for the archive's own
// would give out wrong files, so frames that may be such are left out.
#pragma once

#include "codec/archive_codecs.hpp"
#include "format/header.hpp"
#include "salvage/frame_scan.hpp"

namespace coffret::salvage {

/// A stored archive starts after at least a header, a segment and a block's header, and its shift is that much lower
/// than the shift of the block around it.
inline constexpr std::int64_t min_inner_start = format::Header::size_bytes + 2 * format::FrameHeader::size_bytes;

struct OwnFrames {
  std::vector<ScannedFrame> frames;  ///< by position; one that was repeated is there twice

  /// Of the frames that were left out only for want of proof, the furthest offset at which one says that it ends.
  std::uint64_t doubtful_end = 0;
};

/// This needs no key.
OwnFrames own_frames(const FrameScan& scan, const RandomAccessSource& source, codec::ArchiveCodecs& codecs,
                     const Reporter& reporter);

}  // namespace coffret::salvage
