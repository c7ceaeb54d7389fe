// The functions that compute a group's parity and lay it out as recovery frames, for both the writer and repair.
#pragma once

#include "base/worker_pool.hpp"
#include "format/recovery_group.hpp"
#include "recovery/erasure_code.hpp"

namespace coffret::recovery {

/// One lane of `shards`, which has all of the group's data in order.
Shards lane_of(const format::RecoveryGroup& group, const Shards& shards, std::uint32_t lane);

/// The bytes of `group.frames_range()`. With `workers`, the lanes are shared among them.
Bytes make_frames(const format::RecoveryGroup& group, const Shards& shards, WorkerPool* workers = nullptr);

}  // namespace coffret::recovery
