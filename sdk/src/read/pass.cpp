#include "read/pass.hpp"

#include <coffret/text.hpp>

#include <fmt/core.h>

namespace coffret::read {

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

std::string describe_entries(const format::SegmentOutline& outline) {
  if (outline.piece_count == 1) {
    return fmt::format("the entry \"{}\"", printable(outline.lowest_path));
  }
  return fmt::format("{} entries from \"{}\" to \"{}\"", outline.piece_count, printable(outline.lowest_path),
                     printable(outline.highest_path));
}

Error lost_segment(const format::SegmentRecord& record) {
  return {ErrorCode::damaged,
          fmt::format("catalog segment {} is lost, and with it {}", record.number, describe_entries(record.outline))};
}

Error link_to_lost_file(const std::string& target) {
  return {ErrorCode::damaged, fmt::format("it is a hard link to \"{}\", which is lost", printable(target))};
}

Error dangling_link(const Entry& link) {
  return {ErrorCode::damaged,
          fmt::format("it is a hard link to \"{}\", which is no earlier file", printable(link.link_target))};
}

}  // namespace coffret::read
