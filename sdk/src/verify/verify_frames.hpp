// Verifying the frames that decoding a version's files does not touch: spare copies, parity, and the earlier versions.
// With them, a test covers every byte.
#pragma once

#include "base/reporter.hpp"
#include "catalog/indexed_archive.hpp"

#include <vector>

namespace coffret::verify {

/// Steps from frame to frame through the archive's version and all before it, so that no byte is left out, and holds
/// each index to what it finds, as a pipe reader does. `read_blocks`, which rise, have been decoded already. Returns
/// false if it has reported damage.
bool verify_frames(catalog::IndexedArchive& archive, std::vector<format::BlockNumber> read_blocks,
                   const Reporter& reporter);

}  // namespace coffret::verify
