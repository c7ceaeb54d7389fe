// What is known of where an archive's frames belong: from the frames that were seen, and from those that its indexes,
// block maps, commits and recovery frames list. Two maps that contradict each other are of different archives, which is
// how salvage tells an archive from those that are stored inside it.
#pragma once

#include "codec/payload_decoder.hpp"
#include "format/index.hpp"
#include "salvage/frame_scan.hpp"

#include <array>
#include <map>
#include <set>

namespace coffret::salvage {

class FrameMap {
 public:
  /// How two maps stand to each other, from the least alike to the most.
  enum class Likeness {
    contradiction,
    none,
    same_place,    ///< both have a segment with the same paths, or a frame at an offset that not all archives share
    same_content,  ///< both have seen one block or segment
  };

  /// Notes the frame and, if it can be read, all that it lists.
  void add(const ScannedFrame& frame, const RandomAccessSource& source, codec::PayloadDecoder& decoder);
  void merge(const FrameMap& other);

  /// Takes time for the frames of `other`, which should be the smaller.
  Likeness compare(const FrameMap& other) const;

  /// Whether the offsets from `start` up to `end` could all lie inside one block that was not seen intact.
  bool fits_in_lost_block(std::uint64_t start, std::uint64_t end) const;

  /// A few of the chunks that segments expect in this block, with their digests.
  std::span<const format::Extent> chunks_in(format::BlockNumber block) const;

  /// Empty until a frame tells.
  std::optional<bool> is_encrypted() const { return is_encrypted_; }

 private:
  struct Known {
    format::FrameType type{};
    std::uint32_t number = 0;
    std::uint64_t end = 0;                    ///< 0 if only its start is listed
    std::optional<std::uint64_t> checksum{};  ///< if its header was seen
    bool is_intact = false;
  };

  /// Numbers that rise with the offset. An odd rank belongs to one offset; an even one is a bound, and may recur.
  using Ranks = std::map<std::uint64_t, std::uint64_t>;
  enum Series : std::uint8_t { blocks, segments, versions };

  void note(std::uint64_t offset, const Known& frame);
  void note_listed(const format::Frame& frame, codec::PayloadDecoder& decoder);
  void note_segment(std::uint32_t number, const format::Segment& segment);
  void note_index(const format::Index& index, std::uint64_t offset);
  void note_recovery_group(const format::Frame& frame);

  Likeness compare_frame(std::uint64_t offset, const Known& frame) const;

  std::map<std::uint64_t, Known> frames_;
  std::array<Ranks, 3> ranks_;
  std::map<std::uint32_t, format::SegmentOutline> outlines_;
  std::map<format::BlockNumber, std::vector<format::Extent>> chunks_;
  std::set<std::uint64_t> noted_groups_;  // by the offset of their frames
  std::optional<bool> is_encrypted_;
};

}  // namespace coffret::salvage
