// The one budget of a block store. Fetched blocks, decoded blocks and kept chunks all count against it. A block that is
// in use is never refused, so the budget bounds only what is held in the hope of saving time.
#pragma once

#include "base/buffer_pool.hpp"
#include "io/scratch_file.hpp"

#include <atomic>

namespace coffret::blocks {

/// Safe to use from several threads, given `scratch_mutex` for reserving and releasing room in the scratch file.
struct BlockMemory {
  BlockMemory(std::uint64_t budget, std::size_t max_spare_buffers, bool is_secret)
      : budget_bytes{budget}, buffers{max_spare_buffers}, scratch{is_secret} {}

  bool has_room_for(std::uint64_t bytes) const { return used_bytes + bytes <= budget_bytes; }

  const std::uint64_t budget_bytes;
  std::atomic<std::uint64_t> used_bytes{0};
  std::atomic<std::uint64_t> kept_bytes{0};  ///< the part of that which is kept chunks

  // Of the last block, as a guess at the next.
  std::atomic<std::uint64_t> usual_stored_bytes{0};
  std::atomic<std::uint64_t> usual_decoded_bytes{0};

  BufferPool buffers;

  std::mutex scratch_mutex;
  io::ScratchFile scratch;  ///< for kept chunks that the budget has no room for
};

}  // namespace coffret::blocks
