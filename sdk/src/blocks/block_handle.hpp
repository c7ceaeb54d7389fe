// A stored block, and the checks on a chunk that is taken from it.
#pragma once

#include "codec/archive_codecs.hpp"
#include "format/piece.hpp"

namespace coffret::blocks {

/// A block that any thread can fetch. If it is damaged or missing, fetching throws.
struct BlockHandle {
  codec::StoredFrame fetch;
  std::uint64_t held_bytes = 0;  ///< of memory, for as long as the handle lives

  static BlockHandle failing(const Error& error);
};

void check_chunk_place(const format::Extent& extent, std::size_t block_bytes);

/// Returns `bytes`, if they have the chunk's digest.
ByteView verified_chunk(const format::Extent& extent, ByteView bytes);

/// Both of the above.
ByteView chunk_bytes(const format::Extent& extent, ByteView decoded_block);

}  // namespace coffret::blocks
