// Stepping through every stored byte of an archive's versions. It needs no key.
#pragma once

#include "base/reporter.hpp"
#include "frames/commits.hpp"
#include "frames/frame_file.hpp"

#include <functional>

namespace coffret::frames {

/// Calls `visit` with each frame of a version, and reports the bytes that are neither a frame nor the gap that the
/// commit states. `start` is where the version before ends. Returns false if there are such bytes.
bool visit_version_frames(const RandomAccessSource& source, std::uint64_t start, const FoundCommit& commit,
                          const Reporter& reporter, const std::function<void(const FoundFrame&)>& visit);

/// Verifies the checksums of all that comes before the end of `last`, and reports what is damaged.
void verify_stored_bytes(const RandomAccessSource& source, const FoundCommit& last, const Reporter& reporter);

}  // namespace coffret::frames
