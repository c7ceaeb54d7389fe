#include "read/link_store.hpp"

#include <coffret/text.hpp>

#include "read/frame_file.hpp"

#include <fmt/core.h>

namespace coffret::read {

void LinkStore::keep(const format::Piece& piece, Pass& pass) {
  format::Piece& whole = pieces_[piece.entry.path];
  if (piece.is_continuation() && whole.is_unfinished && whole.entry.size == piece.start_bytes) {
    whole.entry = piece.entry;
    whole.is_unfinished = piece.is_unfinished;
    whole.is_abandoned = piece.is_abandoned;
    whole.extents.insert(whole.extents.end(), piece.extents.begin(), piece.extents.end());
  } else {
    whole = piece;
  }

  for (const format::Extent& extent : piece.extents) {
    if (extent.chunk && !block_positions_.contains(extent.chunk->block)) {
      keep_block(extent.chunk->block, pass.block(extent.chunk->block));
    }
  }
}

void LinkStore::keep_block(format::BlockNumber number, const BlockHandle& handle) {
  std::shared_ptr<const format::Frame> frame;
  try {
    frame = handle.fetch();
  } catch (const Error&) {
    // The pass has reported the damage, and a link that needs this block will find it lost.
    return;
  }

  if (!spool_) {
    spool_ = std::make_shared<io::Spool>();
  }
  block_positions_[number] = spool_->size();

  format::ByteWriter header;
  frame->header.write(header);
  spool_->append(header.view());
  spool_->append(frame->payload.view());
}

std::optional<BlockHandle> LinkStore::block(format::BlockNumber number) const {
  const auto kept = block_positions_.find(number);
  if (kept == block_positions_.end()) {
    return std::nullopt;
  }

  return BlockHandle{[spool = spool_, position = kept->second] {
    return std::make_shared<const format::Frame>(read_frame(*spool, frame_at(*spool, position).value()));
  }};
}

format::Piece LinkStore::target_of(const Entry& link) const {
  const auto kept = pieces_.find(link.link_target);
  if (kept == pieces_.end() || kept->second.entry.type == EntryType::hard_link) {
    throw Error{
        ErrorCode::unsupported,
        fmt::format("it is a hard link to \"{}\", which has gone by in the stream; select that too, or give the "
                    "archive as a file",
                    printable(link.link_target))};
  }

  const format::Piece& whole = kept->second;
  if (whole.is_continuation() || whole.is_unfinished || whole.is_abandoned ||
      whole.entry.type == EntryType::directory) {
    throw dangling_link(link);
  }
  return whole;
}

}  // namespace coffret::read
