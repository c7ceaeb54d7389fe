// A source whose content other threads have already read, cut into chunks and hashed. It takes that work off the one
// thread that lays the archive out.
#pragma once

#include <coffret/io.hpp>

#include "write/cut_rule.hpp"

#include <algorithm>
#include <memory>
#include <span>
#include <vector>

namespace coffret::write {

/// Chunks that are likely to be given to the writer next, in that order.
using ComingChunks = std::vector<std::span<const Chunk>>;

struct Prepared {
  /// From the source's position: the longest chunk or more, or all up to the end of the data. Or none, and then the
  /// source has to be read.
  ByteView bytes;

  /// In the buffer of `bytes`, in order. They are a guess: whoever cut them may not have started at a true cut.
  std::span<const Chunk> chunks;

  /// Keeps `bytes` as they are, for as long as a copy of it lives.
  const std::shared_ptr<const void>* owner = nullptr;

  /// The chunk that starts with `bytes`, if it is among them.
  const Chunk* first_chunk() const {
    const auto start_of = [](const Chunk& chunk) { return chunk.bytes.data(); };
    const auto found = std::ranges::lower_bound(chunks, bytes.data(), {}, start_of);
    return found != chunks.end() && start_of(*found) == bytes.data() ? &*found : nullptr;
  }
};

class PreparedSource : public Source {
 public:
  /// The result is valid until the next `peek`.
  virtual Prepared peek() = 0;

  /// Moves on by so many of the bytes that `peek` gave.
  virtual void advance(std::size_t size_bytes) = 0;
};

}  // namespace coffret::write
