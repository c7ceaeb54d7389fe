// One row of the catalog (container.md, "Entries and pieces").
#pragma once

#include <coffret/entry.hpp>
#include <coffret/error.hpp>

#include "format/checksum.hpp"

#include <cstdint>
#include <optional>
#include <vector>

namespace coffret::format {

using BlockNumber = std::uint32_t;

/// Where a chunk lies in a block's decoded bytes.
struct ChunkRef {
  BlockNumber block = 0;
  std::uint32_t offset_bytes = 0;
  std::optional<Digest> digest;  ///< absent in the second copy of a segment

  bool operator==(const ChunkRef&) const = default;
};

/// A part of a file's content: a chunk, or else a hole.
struct Extent {
  std::uint64_t size_bytes = 0;
  std::optional<ChunkRef> chunk;

  bool operator==(const Extent&) const = default;
};

/// An entry, or that part of a large file which one catalog segment covers.
struct Piece {
  Entry entry;                    ///< `size` is the offset in the file at which this piece ends
  std::uint64_t start_bytes = 0;  ///< above 0 if this piece continues one in the segment before
  bool is_unfinished = false;     ///< the next segment continues it
  bool is_abandoned = false;      ///< the writer could not read on, so the file is no part of the archive
  std::vector<Extent> extents;

  bool is_continuation() const { return start_bytes > 0; }

  /// Calls `visit` with each extent that is no hole.
  template <class Visit>
  void for_each_chunk(Visit&& visit) const {
    for (const Extent& extent : extents) {
      if (extent.chunk) {
        visit(extent);
      }
    }
  }

  bool operator==(const Piece&) const = default;
};

/// Throws ErrorCode::limit_exceeded, or else an error with the code `if_invalid`, unless the format can hold `entry`.
/// Whether its path is safe is a separate question.
void check_entry(const Entry& entry, ErrorCode if_invalid);

/// An upper bound on what an entry, without its extents, adds to a segment.
std::uint64_t catalog_weight_bytes(const Entry& entry);

/// About what it takes to hold a piece in memory.
std::uint64_t memory_bytes(const Piece& piece);

}  // namespace coffret::format
