// The recovery groups of which at least one frame is left.
#pragma once

#include "format/recovery_group.hpp"
#include "read/frame_scan.hpp"

#include <map>
#include <vector>

namespace coffret::repair {

struct SurvivingGroup {
  format::RecoveryGroup group;
  std::map<std::uint32_t, read::FoundFrame> frames;  ///< the intact ones, by number
};

/// No two of them claim one byte. Those that an unfinished version has left behind are not among them.
std::vector<SurvivingGroup> find_groups(const RandomAccessSource& source, const std::vector<read::Run>& runs,
                                        const Reporter& reporter);

}  // namespace coffret::repair
