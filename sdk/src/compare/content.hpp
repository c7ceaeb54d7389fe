// A file's content on either side of a comparison, and the test of whether two are equal, which reads no more of them
// than it has to.
#pragma once

#include <coffret/bytes.hpp>

#include "format/piece.hpp"

#include <cstdint>
#include <functional>
#include <optional>

namespace coffret::compare {

/// A file's content, as runs of data and holes.
class Content {
 public:
  struct Run {
    std::uint64_t size_bytes = 0;  ///< 0 at the end
    bool is_hole = false;
    std::optional<format::ChunkRef> place;  ///< if it lies in an archive
  };

  virtual ~Content() = default;

  virtual Run next_run() = 0;

  /// Of the last run, which is no hole.
  virtual ByteView bytes() = 0;
};

/// A hole equals zeros. If both lie in one archive, runs in the same place are not read. `on_equal` is told the
/// size of each part that agrees.
bool is_same_content(Content& left, Content& right, bool is_one_archive,
                     const std::function<void(std::uint64_t)>& on_equal);

}  // namespace coffret::compare
