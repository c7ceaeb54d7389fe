// UndigestedChunks gathers the chunks that a catalog has no digests for, as at the highest level, and works those out
// from the blocks. A new version could not share them otherwise.
#pragma once

#include "format/piece.hpp"
#include "write/chunk_index.hpp"

#include <functional>
#include <map>
#include <set>

namespace coffret::versions {

class UndigestedChunks {
 public:
  /// Calls its second argument with the block's decoded bytes, unless those cannot be had.
  using WithBlock = std::function<void(format::BlockNumber, const std::function<void(ByteView)>&)>;

  /// Past a bound on memory, further ones are left out.
  void add(const format::Extent& chunk);

  /// Decodes each block once, the newest first, until the index is full. What the index has already stays.
  void index(const WithBlock& with_block, write::ChunkIndex& chunks) const;

 private:
  using OffsetAndSize = std::pair<std::uint32_t, std::uint64_t>;

  std::map<format::BlockNumber, std::set<OffsetAndSize>, std::greater<>> by_block_;
  std::size_t count_ = 0;
};

}  // namespace coffret::versions
