// The part of testing a file that its entries do not cover.
#pragma once

#include "base/reporter.hpp"
#include "read/indexed_archive.hpp"

#include <vector>

namespace coffret::read {

/// Walks from frame to frame, so that no byte is left out, and holds the index to what it finds, as a pipe reader does.
/// `read_blocks`, which rise, have been verified already.
void verify_frames(IndexedArchive& archive, std::vector<format::BlockNumber> read_blocks, const Reporter& reporter);

}  // namespace coffret::read
