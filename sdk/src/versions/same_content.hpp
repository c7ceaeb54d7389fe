// Comparing a file with a stored one along the stored extents. Unlike deduplication, it finds the two equal however
// the stored one was cut into chunks, and it stores nothing.
#pragma once

#include "catalog/lookup.hpp"

#include <functional>

namespace coffret::versions {

/// Whether the archive has these bytes at this place.
using IsStoredAt = std::function<bool(const format::ChunkRef& place, ByteView bytes)>;

/// A hole equals zeros. `room` is scratch memory, which is worth keeping from file to file.
bool has_stored_content(Source& content, const Entry& stored, catalog::Lookup& lookup, const IsStoredAt& is_stored_at,
                        Buffer& room);

}  // namespace coffret::versions
