#include "read/link_store.hpp"

#include <coffret/text.hpp>

#include "read/frame_file.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::read {
namespace {

/// A few hundred thousand ordinary files. Past that, a link to one that is not kept asks for the archive as a file.
constexpr std::uint64_t max_kept_bytes = 128 * format::mebibyte;

}  // namespace

void LinkStore::keep(const format::Piece& piece, Pass& pass) {
  const std::string& path = piece.entry.path;
  const std::uint64_t added_bytes = format::memory_bytes(piece) + path.size();
  if (piece.entry.type == EntryType::hard_link) {
    return;
  }
  if (added_bytes > max_kept_bytes - kept_bytes_) {
    forget(path);
    return;
  }

  Kept& kept = entries_[path];
  kept.pieces.push_back(piece);
  kept.pieces.back().entry.locator = kept.pieces.front().entry.locator;
  kept.memory_bytes += added_bytes;
  kept_bytes_ += added_bytes;

  for (const format::Extent& extent : piece.extents) {
    if (extent.chunk && !block_positions_.contains(extent.chunk->block)) {
      keep_block(extent.chunk->block, pass.block(extent.chunk->block));
    }
  }
}

void LinkStore::forget(const std::string& path) {
  if (const auto kept = entries_.find(path); kept != entries_.end()) {
    kept_bytes_ -= kept->second.memory_bytes;
    entries_.erase(kept);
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

format::Piece LinkStore::target_of(const Entry& link, std::uint64_t start_bytes) const {
  const auto kept = entries_.find(link.link_target);
  if (kept == entries_.end() || kept->second.pieces.front().is_continuation()) {
    throw Error{
        ErrorCode::unsupported,
        fmt::format("it is a hard link to \"{}\", which has gone by in the stream; select that too, or give the "
                    "archive as a file",
                    printable(link.link_target))};
  }

  const std::vector<format::Piece>& pieces = kept->second.pieces;
  const format::Piece& last = pieces.back();
  if (last.is_unfinished || last.is_abandoned || last.entry.type == EntryType::directory) {
    throw dangling_link(link);
  }
  return *std::partition_point(pieces.begin(), std::prev(pieces.end()),
                               [&](const format::Piece& piece) { return piece.start_bytes < start_bytes; });
}

}  // namespace coffret::read
