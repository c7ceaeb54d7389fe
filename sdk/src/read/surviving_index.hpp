// An index that a scan has found. It tells its archive's frames from those of archives stored inside.
#pragma once

#include "codec/payload_decoder.hpp"
#include "read/frame_scan.hpp"
#include "read/layout.hpp"

#include <map>
#include <optional>

namespace coffret::read {

class SurvivingIndex {
 public:
  /// Empty if there is no index at the end of the runs, or if it seems to be an inner archive's.
  static std::optional<SurvivingIndex> find(const std::vector<Run>& runs, const ArchiveAccess& access,
                                            codec::PayloadDecoder& decoder);

  bool agrees_with(const Run& run);

 private:
  SurvivingIndex(const ArchiveAccess& access, codec::PayloadDecoder& decoder) : access_{access}, decoder_{decoder} {}

  bool load(const ScannedFrame& frame, const std::vector<Run>& runs);
  bool agrees_with(const ScannedFrame& frame);
  bool agrees_with_segment(const ScannedFrame& frame);
  bool agrees_with_block(const format::FrameHeader& header);

  template <class Record>
  std::optional<Record> try_parse(const ScannedFrame& frame);

  ArchiveAccess access_;
  codec::PayloadDecoder& decoder_;
  format::Index index_;  // its segments are sorted by number
  std::uint64_t offset_ = 0;

  std::map<format::BlockNumber, ScannedFrame> map_frames_;
  std::optional<format::BlockNumber> open_map_number_;
  std::optional<format::BlockMap> open_map_;
};

}  // namespace coffret::read
