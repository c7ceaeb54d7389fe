// Tells ARM64 code from other bytes, and finds its alignment: every fourth byte is mostly one of a few opcodes.
#pragma once

#include <coffret/plugin.hpp>

namespace coffret::arm64 {

struct Verdict {
  int rating;                 ///< 0 to plugin::certain
  std::size_t leading_bytes;  ///< before the first whole instruction: 0 to 3
};

/// Looks at the first 2 KiB, which is enough to be sure.
Verdict take_census(plugin::Input bytes);

}  // namespace coffret::arm64
