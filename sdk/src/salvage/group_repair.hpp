// Rebuilding what is lost of one recovery group.
#pragma once

#include "salvage/patched_source.hpp"
#include "salvage/realigned_source.hpp"
#include "salvage/surviving_groups.hpp"

namespace coffret::salvage {

/// Patches every lane that can be rebuilt and, if all can, the group's recovery frames too. Each shard that it patches
/// has matched its checksum.
void repair_group(const SurvivingGroup& survivor, const RealignedSource& realigned, PatchedSource& patched);

}  // namespace coffret::salvage
