// SpilledBlocks keeps large decoded blocks in a scratch file, for comparing repeats. To decode one again would take
// seconds, and to hold a few in memory would double what a writer needs.
#pragma once

#include "base/buffer.hpp"
#include "format/piece.hpp"
#include "io/scratch_file.hpp"

#include <list>

namespace coffret::write {

/// A cache: when the file has no more room, the block that was used longest ago goes. Not thread-safe.
class SpilledBlocks {
 public:
  explicit SpilledBlocks(bool is_secret) : file_{is_secret} {}

  /// False if there is no room for it, or it cannot be written.
  bool add(format::BlockNumber number, ByteView block);

  /// Whether the place has exactly these bytes. Empty if its block is not here.
  std::optional<bool> holds(const format::ChunkRef& place, ByteView bytes);

 private:
  struct Spilled {
    format::BlockNumber number;
    std::uint64_t offset;
    std::uint64_t size_bytes;
  };

  io::ScratchFile file_;
  std::list<Spilled> by_recency_;
  Buffer room_;
};

}  // namespace coffret::write
