#include "versions/undigested_chunks.hpp"

namespace coffret::versions {
namespace {

/// About 64 MiB of memory.
constexpr std::size_t max_undigested_chunks = std::size_t{1} << 20;

}  // namespace

void UndigestedChunks::add(const format::Extent& chunk) {
  if (count_ < max_undigested_chunks) {
    count_ += by_block_[chunk.chunk->block].emplace(chunk.chunk->offset_bytes, chunk.size_bytes).second ? 1 : 0;
  }
}

void UndigestedChunks::index(const WithBlock& with_block, write::ChunkIndex& chunks) const {
  for (auto row = by_block_.begin(); row != by_block_.end() && !chunks.is_full(); ++row) {
    with_block(row->first, [&](ByteView block) {
      for (const auto& [offset, size] : row->second) {
        if (offset <= block.size() && size <= block.size() - offset) {
          chunks.insert_if_new({row->first, offset, format::digest(block.subspan(offset, size))});
        }
      }
    });
  }
}

}  // namespace coffret::versions
