#include "versions/same_content.hpp"

#include <algorithm>

namespace coffret::versions {
namespace {

constexpr std::size_t compared_step_bytes = 128 * format::kibibyte;

/// Takes a source's bytes and holes in whatever lengths the stored extents have.
class ContentCursor {
 public:
  ContentCursor(Source& content, ByteSpan room) : content_{content}, room_{room} {}

  bool next_is(const format::Extent& extent, const IsStoredAt& is_stored_at) {
    for (std::uint64_t done = 0; done < extent.size_bytes;) {
      const std::uint64_t left = extent.size_bytes - done;
      if (!extent.chunk && hole_bytes_ > 0) {
        done += take_hole(left);
        continue;
      }

      const ByteView bytes = take(left);
      if (bytes.empty() ? hole_bytes_ == 0 : !matches(extent, done, bytes, is_stored_at)) {
        return false;
      }
      done += bytes.size();
    }
    return true;
  }

  bool is_at_end() { return take(1).empty() && hole_bytes_ == 0; }

 private:
  static bool matches(const format::Extent& extent, std::uint64_t offset, ByteView bytes,
                      const IsStoredAt& is_stored_at) {
    if (!extent.chunk) {
      return std::ranges::all_of(bytes, [](std::uint8_t byte) { return byte == 0; });
    }
    return is_stored_at({extent.chunk->block, static_cast<std::uint32_t>(extent.chunk->offset_bytes + offset)}, bytes);
  }

  std::uint64_t take_hole(std::uint64_t max_bytes) {
    const std::uint64_t count = std::min(hole_bytes_, max_bytes);
    hole_bytes_ -= count;
    return count;
  }

  /// Empty at the end, and where a hole begins. The calls after that give its zeros.
  ByteView take(std::uint64_t max_bytes) {
    const ByteSpan wanted = room_.first(std::min<std::uint64_t>(max_bytes, room_.size()));
    if (hole_bytes_ > 0) {
      const ByteSpan zeros = wanted.first(take_hole(wanted.size()));
      std::ranges::fill(zeros, 0);
      return zeros;
    }

    const std::size_t count = content_.read(wanted);
    hole_bytes_ = count == 0 ? content_.skip_hole() : 0;
    return wanted.first(count);
  }

  Source& content_;
  ByteSpan room_;
  std::uint64_t hole_bytes_ = 0;  // what is left of the one that the source has skipped
};

}  // namespace

bool has_stored_content(Source& content, const Entry& stored, catalog::Lookup& lookup, const IsStoredAt& is_stored_at,
                        Buffer& room) {
  ContentCursor cursor{content, room.reset(compared_step_bytes)};

  for (std::uint64_t offset = 0; offset < stored.size;) {
    const format::Piece piece = lookup.piece_at(stored, offset);
    for (const format::Extent& extent : piece.extents) {
      if (!cursor.next_is(extent, is_stored_at)) {
        return false;
      }
    }
    offset = piece.entry.size;
  }
  return cursor.is_at_end();
}

}  // namespace coffret::versions
