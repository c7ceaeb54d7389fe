// A source whose content comes from another archive, chunk by chunk. That archive's versions share most chunks, and one
// that has been copied once needs to be neither read nor compared again.
#pragma once

#include <coffret/io.hpp>

#include "format/piece.hpp"

namespace coffret::write {

/// `read` also returns 0 on reaching a chunk that is stored already.
class CopiedSource : public Source {
 public:
  /// Moves past that chunk, and says where it is stored. Empty if the source is at a hole, or at its end.
  virtual std::optional<format::Extent> skip_stored_chunk() = 0;

  /// Says where the bytes from this offset on have been stored.
  virtual void note_stored(std::uint64_t offset, const format::Extent& extent) = 0;
};

}  // namespace coffret::write
