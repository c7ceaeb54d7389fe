// Fetches any segment or block of an archive, by its layout.
#pragma once

#include "base/buffer.hpp"
#include "base/shared_cache.hpp"
#include "codec/payload_decoder.hpp"
#include "read/layout.hpp"

#include <mutex>
#include <optional>
#include <vector>

namespace coffret::read {

/// Safe to use from several threads. The source and the codecs outlive it.
class IndexedArchive {
 public:
  struct LoadedSegment {
    format::Segment segment;
    std::optional<Error> first_copy_damage;  ///< set if the second copy had to stand in
  };

  IndexedArchive(const RandomAccessSource& source, codec::ArchiveCodecs& codecs, Layout layout);

  const RandomAccessSource& source() const { return source_; }
  const Layout& layout() const { return layout_; }
  const std::vector<format::SegmentRecord>& segments() const { return layout_.index.segments; }

  /// By position in `segments()`.
  LoadedSegment load_segment(std::size_t position);

  std::uint64_t block_position(format::BlockNumber number);
  format::Frame load_block(format::BlockNumber number);
  Buffer decode_block(format::BlockNumber number);

 private:
  format::Frame load_frame(std::uint64_t position, format::FrameType type, std::uint32_t number) const;
  format::Segment parse_segment(std::size_t position, format::FrameType type);

  /// Lends `use` a decoder that no other thread has, since making one is costly.
  template <class Use>
  auto with_decoder(Use&& use);

  const RandomAccessSource& source_;
  codec::ArchiveCodecs& codecs_;
  Layout layout_;
  SharedCache<format::BlockMap> block_maps_;

  std::mutex decoders_mutex_;
  std::vector<std::unique_ptr<codec::PayloadDecoder>> idle_decoders_;
};

}  // namespace coffret::read
