// A file of an archive, read from its start to its end: as bytes and holes, or extent by extent.
#pragma once

#include "blocks/read_sequence.hpp"
#include "catalog/lookup.hpp"

namespace coffret::catalog {

/// One thread at a time. A block is decoded only when bytes of it are asked for.
class FileContent {
 public:
  FileContent(Lookup& lookup, Entry file)
      : lookup_{lookup}, file_{std::move(file)}, sequence_{lookup.blocks(), blocks::BlockStore::Spill::allowed} {}

  /// The extent that the position is in; null at the end.
  const format::Extent* extent();

  /// That extent and the next ones, as far as they are in the same piece.
  std::span<const format::Extent> next_extents() const { return std::span{piece_.extents}.subspan(row_); }

  /// Where that extent starts in the file.
  std::uint64_t extent_offset() const { return extent_offset_; }

  /// What is left of it, verified; nothing if it is a hole.
  ByteView bytes();

  void skip_extent();

  // As those of a Source. `read` stops at the end of each chunk.
  std::size_t read(ByteSpan buffer);
  std::uint64_t skip_hole();

 private:
  void plan();

  Lookup& lookup_;
  Entry file_;
  format::Piece piece_;
  std::size_t row_ = 0;
  std::uint64_t extent_offset_ = 0;

  blocks::ReadSequence sequence_;
  bool is_planned_ = false;
  blocks::Lease lease_;
  Buffer room_;
  ByteView unread_;  // of the extent, once it is begun
};

}  // namespace coffret::catalog
