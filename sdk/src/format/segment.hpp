// A catalog segment: pieces, stored column by column (container.md, "Catalog").
#pragma once

#include "format/byte_io.hpp"
#include "format/piece.hpp"

#include <vector>

namespace coffret::format {

struct BlockRange {
  BlockNumber first = 0;
  BlockNumber last = 0;
};

struct Segment {
  enum class Digests { keep, drop };

  std::vector<Piece> pieces;

  /// From the block of its first chunk to that of its last; empty if it has no chunk.
  std::optional<BlockRange> blocks() const;

  void write(ByteWriter& out, Digests digests = Digests::keep) const;
  static Segment read(ByteReader& in);
};

}  // namespace coffret::format
