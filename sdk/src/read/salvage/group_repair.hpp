// Rebuilding what is lost of one recovery group.
#pragma once

#include "read/salvage/patched_source.hpp"
#include "read/salvage/realigned_source.hpp"
#include "read/salvage/surviving_groups.hpp"

namespace coffret::read {

/// Patches every lane that can be rebuilt and, if all can, the group's recovery frames too. Each shard that it patches
/// has matched its checksum.
void repair_group(const SurvivingGroup& survivor, const RealignedSource& realigned, PatchedSource& patched);

}  // namespace coffret::read
