// The reader that takes a file's content apart into chunks and holes, by a CutRule.
#pragma once

#include "base/buffer.hpp"
#include "write/prepared_source.hpp"

#include <cstdint>
#include <optional>

namespace coffret::write {

/// It takes the chunks that a PreparedSource has ready. That only saves work: the chunks are the same either way.
class Chunker {
 public:
  /// One of the two, or neither at the end.
  struct Next {
    std::optional<Chunk> chunk;  ///< valid until the next call
    std::uint64_t hole_bytes = 0;
  };

  explicit Chunker(CutRule rule);

  void start(Source& content);

  /// `room_bytes` is what is left of the block.
  Next next(std::size_t room_bytes);

  /// What can keep the last chunk valid for longer. Null if it lies in the chunker's own buffer.
  const std::shared_ptr<const void>& owner() const { return owner_ != nullptr ? *owner_ : no_owner_; }

 private:
  std::optional<Chunk> take_prepared(std::size_t room_bytes);
  void read_more();

  CutRule rule_;
  Buffer buffer_;

  Source* content_ = nullptr;
  PreparedSource* prepared_ = nullptr;  // the same, if it is of that kind
  const std::shared_ptr<const void>* owner_ = nullptr;
  const std::shared_ptr<const void> no_owner_;
  ByteView unread_;
  bool is_at_end_of_data_ = false;
};

}  // namespace coffret::write
