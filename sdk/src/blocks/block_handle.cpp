#include "blocks/block_handle.hpp"

#include "format/byte_io.hpp"

#include <fmt/core.h>

namespace coffret::blocks {

BlockHandle BlockHandle::failing(const Error& error) {
  return {[error]() -> std::shared_ptr<const format::Frame> { throw Error{error}; }};
}

void check_chunk_place(const format::Extent& extent, std::size_t block_bytes) {
  if (extent.chunk->offset_bytes + extent.size_bytes > block_bytes) {
    format::fail_damaged(fmt::format("the catalog points past the end of block {}", extent.chunk->block));
  }
}

ByteView verified_chunk(const format::Extent& extent, ByteView bytes) {
  const format::ChunkRef& chunk = *extent.chunk;
  if (chunk.digest && format::digest(bytes) != *chunk.digest) {
    format::fail_damaged(fmt::format("block {} does not hold the content that the catalog expects", chunk.block));
  }
  return bytes;
}

ByteView chunk_bytes(const format::Extent& extent, ByteView decoded_block) {
  check_chunk_place(extent, decoded_block.size());
  return verified_chunk(extent, decoded_block.subspan(extent.chunk->offset_bytes, extent.size_bytes));
}

}  // namespace coffret::blocks
