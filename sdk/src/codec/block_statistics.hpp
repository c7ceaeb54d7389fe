// BlockStatistics are cheap estimates of how a block would compress, from which `auto` picks the codecs that are worth
// trying.
#pragma once

#include <coffret/bytes.hpp>

#include <cstdint>

namespace coffret::codec {

/// In integers, so that every CPU comes to the same choice.
struct BlockStatistics {
  bool is_nearly_all_runs = false;
  std::uint64_t entropy_coded_bytes = 0;  ///< about what a code for single bytes would make of the block

  static BlockStatistics of(ByteView block);
};

}  // namespace coffret::codec
