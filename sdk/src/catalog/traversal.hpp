// A Traversal is one reading of an archive's catalog, by its index or as its bytes arrive. Listing, extracting and
// testing are written against it, so each works the same on a file and a pipe.
#pragma once

#include "blocks/stored_block.hpp"
#include "codec/archive_codecs.hpp"
#include "format/index.hpp"
#include "format/segment.hpp"

#include <memory>
#include <optional>

namespace coffret::catalog {

/// One thread at a time. A traversal reports damage to the archive itself, and goes on as far as it can.
class Traversal {
 public:
  virtual ~Traversal() = default;

  /// `is_alone` says that no other segment is shown before this one is done with.
  using Preview = std::function<void(const format::Segment& segment, bool is_alone)>;

  /// Comes first, if blocks are going to be asked for. `preview` is shown each segment as early as can be.
  virtual void look_ahead(Preview preview) = 0;

  /// Null at the end.
  virtual std::shared_ptr<const format::Segment> next_segment() = 0;

  /// A block that the current segment refers to, or a link target.
  virtual blocks::StoredBlock block(format::BlockNumber number) = 0;

  /// For a block that `block` has given before: whether the current segment may still refer to it.
  virtual bool is_within_reach(format::BlockNumber number) const = 0;

  /// Whether `block` may be asked for those of later segments, too.
  virtual bool can_fetch_ahead() const = 0;

  /// The memory that it has taken for stored blocks.
  virtual std::uint64_t held_bytes() const = 0;

  /// Gives some of that back. Returns false if it cannot.
  virtual bool free_memory() = 0;

  /// Says that a hard link may ask for this piece of the current segment later.
  virtual void keep_for_links(const format::Piece& piece) = 0;

  /// Says that a new entry has this path, so that later hard links no longer stand for the old one.
  virtual void forget_for_links(const std::string& path) = 0;

  /// The piece that starts at `start_bytes` of the entry that a hard link stands for. All its pieces have one locator.
  /// Throws if it cannot be had.
  virtual format::Piece link_target(const Entry& link, std::uint64_t start_bytes) = 0;
};

/// Entry::locator: where an entry's last piece is. Later entries have larger ones, and none is 0.
struct Locator {
  std::size_t segment = 0;
  std::size_t row = 0;

  std::uint64_t pack() const { return segment * format::max_segment_pieces + row + 1; }

  static Locator unpack(std::uint64_t packed) {
    return {(packed - 1) / format::max_segment_pieces, (packed - 1) % format::max_segment_pieces};
  }

  static void assign(format::Segment& segment, std::size_t position) {
    for (std::size_t row = 0; row < segment.pieces.size(); ++row) {
      segment.pieces[row].entry.locator = Locator{position, row}.pack();
    }
  }
};

/// `3 entries from "a" to "c"`
std::string describe_entries(const format::SegmentOutline& outline);

/// Says which entries went with a segment.
Error lost_segment(const format::SegmentRecord& record);

Error dangling_link(const Entry& link);
Error link_to_lost_file(const std::string& target);

}  // namespace coffret::catalog
