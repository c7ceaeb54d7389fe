// A catalog segment: pieces, stored column by column (container.md, "Catalog").
#pragma once

#include "format/byte_io.hpp"
#include "format/piece.hpp"

#include <vector>

namespace coffret::format {

struct Segment {
  enum class Digests { keep, drop };

  std::vector<Piece> pieces;

  void write(ByteWriter& out, Digests digests = Digests::keep) const;
  static Segment read(ByteReader& in);
};

}  // namespace coffret::format
