#include "catalog/file_content.hpp"

#include <algorithm>

namespace coffret::catalog {

const format::Extent* FileContent::extent() {
  if (row_ == piece_.extents.size() && piece_.entry.size < file_.size) {
    piece_ = lookup_.piece_at(file_, piece_.entry.size);
    row_ = 0;
  }
  return row_ < piece_.extents.size() ? &piece_.extents[row_] : nullptr;
}

/// A much-changed file leaps between the blocks of many versions, and comes back to each again and again.
void FileContent::plan() {
  sequence_.expect(piece_);

  // Any damage is met again when its turn comes.
  frames::survives([this] {
    for (std::uint64_t offset = piece_.entry.size; offset < file_.size;) {
      const format::Piece piece = lookup_.piece_at(file_, offset);
      sequence_.expect(piece);
      offset = piece.entry.size;
    }
  });
}

ByteView FileContent::bytes() {
  if (const format::Extent& chunk = piece_.extents[row_]; unread_.empty() && chunk.chunk) {
    if (!std::exchange(is_planned_, true) && chunk.size_bytes < file_.size) {
      plan();
    }
    lease_ = sequence_.lease(chunk);
    unread_ = lease_.bytes(chunk, room_.reset(lease_.room_bytes(chunk)));
  }
  return unread_;
}

void FileContent::skip_extent() {
  extent_offset_ += piece_.extents[row_++].size_bytes;
  unread_ = {};
}

std::size_t FileContent::read(ByteSpan buffer) {
  if (const format::Extent* current = extent(); current == nullptr || !current->chunk) {
    return 0;
  }

  const std::size_t count = std::min(buffer.size(), bytes().size());
  std::copy_n(unread_.begin(), count, buffer.begin());
  unread_ = unread_.subspan(count);

  if (unread_.empty()) {
    skip_extent();
  }
  return count;
}

std::uint64_t FileContent::skip_hole() {
  const std::uint64_t start = extent_offset_;
  for (const format::Extent* current = extent(); current != nullptr && !current->chunk; current = extent()) {
    skip_extent();
  }
  return extent_offset_ - start;
}

}  // namespace coffret::catalog
