// The functions that compute a group's parity and lay it out as recovery frames, for both the writer and repair.
#pragma once

#include "format/recovery_group.hpp"
#include "recovery/erasure_code.hpp"

namespace coffret::recovery {

/// One lane of `shards`, which has all of the group's data in order.
Shards lane_of(const format::RecoveryGroup& group, const Shards& shards, std::uint32_t lane);

/// The bytes of `group.frames_range()`.
Bytes make_frames(const format::RecoveryGroup& group, const Shards& shards);

}  // namespace coffret::recovery
