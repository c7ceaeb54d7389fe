// A catalog segment: pieces, stored column by column (container.md, "Catalog").
#pragma once

#include "format/byte_io.hpp"
#include "format/piece.hpp"

#include <vector>

namespace coffret::format {

struct Segment {
  enum class Digests { keep, drop };

  std::vector<Piece> pieces;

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
