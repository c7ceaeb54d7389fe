// IndexedArchive is one version of an archive that can be read anywhere. It finds any segment, block or dictionary by
// the index, so nothing above it deals in offsets.
#pragma once

#include "base/buffer.hpp"
#include "base/shared_cache.hpp"
#include "blocks/stored_block.hpp"
#include "catalog/layout.hpp"

#include <optional>
#include <vector>

namespace coffret::catalog {

/// Safe to use from several threads. What `access` refers to outlives it.
class IndexedArchive {
 public:
  struct LoadedSegment {
    format::Segment segment;
    std::optional<Error> first_copy_damage;  ///< set if the second copy had to stand in
  };

  IndexedArchive(const ArchiveAccess& access, Layout layout);

  const ArchiveAccess& access() const { return access_; }
  const RandomAccessSource& source() const { return access_.source; }
  const Layout& layout() const { return layout_; }
  const std::vector<format::SegmentRecord>& segments() const { return layout_.index.segments; }

  /// Verified, unsealed, and of the session that the index gives for its place.
  format::Frame read(const frames::FoundFrame& found) const;

  /// By position in `segments()`.
  LoadedSegment load_segment(std::size_t position);

  std::uint64_t block_position(format::BlockNumber number);
  blocks::StoredBlock stored_block(format::BlockNumber number);
  Buffer decode_dictionary(std::uint32_t number);

 private:
  format::Frame load_frame_from(const RandomAccessSource& from, std::uint64_t offset, format::FrameType type,
                                std::uint32_t number) const;

  /// `found` is the frame's header, if that has been read already.
  format::Frame load_frame(std::uint64_t offset, format::FrameType type, std::uint32_t number,
                           const std::optional<frames::FoundFrame>& found = {}) const;
  format::Segment parse_segment(std::size_t position, format::FrameType type);

  ArchiveAccess access_;
  Layout layout_;
  SharedCache<format::BlockMap> block_maps_;
  codec::DecoderPool decoders_;
};

}  // namespace coffret::catalog
