// Rebuilding what is lost of one recovery group.
#pragma once

#include "repair/patched_source.hpp"
#include "repair/surviving_groups.hpp"

namespace coffret::repair {

/// Patches every lane that can be rebuilt and, if all can, the group's recovery frames too.
void repair_group(const SurvivingGroup& survivor, const RandomAccessSource& damaged, PatchedSource& patched);

}  // namespace coffret::repair
