// The recovery groups of which at least one frame is left.
#pragma once

#include "format/recovery_group.hpp"
#include "salvage/frame_scan.hpp"

#include <map>
#include <vector>

namespace coffret::salvage {

struct SurvivingGroup {
  format::RecoveryGroup group;
  std::map<std::uint32_t, frames::FoundFrame> frames;  ///< the intact ones, by number
};

/// The last one comes first, and no two claim one byte. Those that an unfinished version has left behind are not among
/// them. Together they cover at most `max_covered_bytes`.
std::vector<SurvivingGroup> find_groups(const RandomAccessSource& source, const std::vector<ScannedFrame>& frames,
                                        std::uint64_t max_covered_bytes, const Reporter& reporter);

}  // namespace coffret::salvage
