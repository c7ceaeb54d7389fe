// Stamps, by which the next version knows a file to be unchanged without reading it (container.md, "Stamps"). Stamps
// lie in frames of their own, so that a segment which was written without any can get them and still be shared.
#pragma once

#include "format/byte_io.hpp"

#include <algorithm>
#include <cstdint>
#include <vector>

namespace coffret::format {

/// A hash of a file's inode number and change time, as they were when its content was stored or found to be the same.
using Stamp = std::uint32_t;

inline constexpr Stamp no_stamp = 0;

/// One stamp for each piece of a segment. That of a file is with its last piece.
struct StampList {
  std::vector<Stamp> stamps;

  Stamp at(std::size_t row) const { return row < stamps.size() ? stamps[row] : no_stamp; }

  bool has_any() const {
    return std::ranges::any_of(stamps, [](Stamp stamp) { return stamp != no_stamp; });
  }

  void write(ByteWriter& out) const {
    for (const Stamp stamp : stamps) {
      out.fixed(stamp);
    }
  }

  static StampList read(ByteReader& in) {
    StampList list;
    while (!in.at_end()) {
      list.stamps.push_back(in.fixed<Stamp>());
    }
    return list;
  }

  bool operator==(const StampList&) const = default;
};

}  // namespace coffret::format
