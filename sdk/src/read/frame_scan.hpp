// Searching a whole source for frames, whatever has become of it (container.md, "Salvage").
#pragma once

#include "base/reporter.hpp"
#include "read/frame_file.hpp"

#include <vector>

namespace coffret::read {

/// Its header is intact.
struct ScannedFrame : FoundFrame {
  bool has_intact_payload = false;
};

/// Frames of one shift, each of which starts where the one before ends. They come from one archive.
using Run = std::vector<ScannedFrame>;

/// Also finds the frames of archives that are stored in this one, where the block around them is damaged.
std::vector<Run> scan_runs(const RandomAccessSource& source, const Reporter& reporter);

/// Leaves out the runs that do not fit into the sequence of the others. This is a guess, for want of an index.
std::vector<Run> runs_in_sequence(std::vector<Run> runs);

}  // namespace coffret::read
