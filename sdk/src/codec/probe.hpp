// A cheap look at a block, from which `auto` picks the codecs that are worth trying.
#pragma once

#include <coffret/bytes.hpp>

#include <cstdint>

namespace coffret::codec {

/// In integers, so that every CPU comes to the same choice.
struct Probe {
  bool is_nearly_all_runs = false;
  std::uint64_t entropy_coded_bytes = 0;  ///< about what a code for single bytes would make of the block

  static Probe of(ByteView block);
};

}  // namespace coffret::codec
