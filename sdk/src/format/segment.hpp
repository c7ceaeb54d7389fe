// A catalog segment: pieces, stored column by column (container.md, "Catalog").
#pragma once

#include "format/byte_io.hpp"
#include "format/extension.hpp"
#include "format/piece.hpp"

#include <vector>

namespace coffret::format {

struct Segment {
  enum class Digests { keep, drop };

  /// Of the field after the columns whose bytes mean nothing. Whoever wants it writes it after the segment.
  static constexpr std::uint64_t padding_tag = 1;

  std::vector<Piece> pieces;

  // Set by `read`, and not written.
  SkippedFields skipped_in_pieces{};
  SkippedFields skipped_after_columns{};

  /// Calls `visit` with each extent that is no hole.
  template <class Visit>
  void for_each_chunk(Visit&& visit) const {
    for (const Piece& piece : pieces) {
      piece.for_each_chunk(visit);
    }
  }

  void write(ByteWriter& out, Digests digests = Digests::keep) const;
  static Segment read(ByteReader& in);
};

}  // namespace coffret::format
