// Cuts a file's content into chunks and holes.
#pragma once

#include <coffret/io.hpp>

#include "base/buffer.hpp"

#include <cstdint>

namespace coffret::write {

/// A cut by content depends only on the 64 bytes before it. So the copies of a stretch of data are cut alike, wherever
/// they lie, from the first cut that they have in common.
class Chunker {
 public:
  /// One of the two, or neither at the end.
  struct Next {
    ByteView chunk;  ///< valid until the next call
    std::uint64_t hole_bytes = 0;
  };

  Chunker(std::size_t block_bytes, bool cuts_by_content);

  void start(Source& content);

  /// A cut that is not by content keeps to `room_bytes`.
  Next next(std::size_t room_bytes);

 private:
  /// 0 if it may lie in what has not been read yet.
  std::size_t find_cut(std::size_t room_bytes) const;
  void read_more();

  bool cuts_by_content_;
  std::size_t max_bytes_;
  Buffer buffer_;

  Source* content_ = nullptr;
  ByteView unread_;
  bool is_at_end_of_data_ = false;
};

}  // namespace coffret::write
