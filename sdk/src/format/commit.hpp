// The frame that ends a version (container.md, "Commit").
#pragma once

#include "format/byte_io.hpp"
#include "format/frame.hpp"
#include "format/header.hpp"

#include <cstdint>

namespace coffret::format {

/// Fills up the last frame of a gap. It can never complete a commit, whose last byte is 0.
inline constexpr std::uint8_t gap_padding = 0xFF;

struct Commit {
  /// The payload ends with the size of the whole frame, so that a reader finds it from the end of the archive.
  using FrameSize = std::uint32_t;

  std::uint64_t index_offset = 0;
  std::uint64_t previous_commit_offset = 0;  ///< 0 in the first version
  Features features;

  /// Of this version's first frame. What lies between the commit before and here is the gap: an unfinished version.
  std::uint64_t start_offset = Header::size_bytes;
  std::uint64_t gap_checksum = 0;  ///< 0 if there is no gap

  std::uint64_t recovery_bytes = 0;      ///< of the recovery frames of this version and all before it
  std::uint32_t recovery_permyriad = 0;  ///< this version's parity, in hundredths of a percent

  static std::uint64_t frame_bytes(bool is_sealed);

  void write(ByteWriter& out, bool is_sealed = false) const;

  /// Returns only the commit of a version that can be read. A sealed one needs no key.
  static Commit read(const Frame& frame);
};

}  // namespace coffret::format
