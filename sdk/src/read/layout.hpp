// Opening an archive that can be read anywhere: finding out where its frames are.
#pragma once

#include <coffret/io.hpp>

#include "base/reporter.hpp"
#include "codec/archive_codecs.hpp"
#include "format/index.hpp"

#include <map>

namespace coffret::read {

struct Layout {
  format::Index index;
  std::uint32_t version_number = 1;
  std::uint64_t end_bytes = 0;  ///< where the last commit ends

  /// If it was found by scanning, its offsets are where the frames lie now, and `block_positions` replaces the maps.
  bool is_salvaged = false;
  std::map<format::BlockNumber, std::uint64_t> block_positions;
};

/// Reads the header, the last commit and its index.
Layout read_layout(const RandomAccessSource& source, codec::ArchiveCodecs& codecs);

/// Scans the whole source instead, and reports what is damaged (container.md, "Salvage").
Layout salvage_layout(const RandomAccessSource& source, codec::ArchiveCodecs& codecs, const Reporter& reporter);

}  // namespace coffret::read
