// RepeatProbe tells whether a block has repeats, in a fraction of the time that a compressor takes to find none.
#pragma once

#include <coffret/bytes.hpp>

#include <cstdint>
#include <vector>

namespace coffret::codec {

/// It notes the 8 bytes at every 61st position, and looks up those at every 64th. The two steps have no common factor,
/// so they meet in any repeat of 4 KiB, at any distance, and by chance in about one of each 2 KiB of shorter ones.
class RepeatProbe {
 public:
  bool finds_repeat(ByteView block);

 private:
  std::vector<std::uint32_t> slots_;
};

}  // namespace coffret::codec
