// The rule that says where content is cut into chunks: by the content itself, with a rolling hash, so that repeats give
// equal chunks that can be shared; or at fixed sizes, if nothing is to be shared.
#pragma once

#include "codec/classifier.hpp"
#include "format/checksum.hpp"
#include "format/limits.hpp"

#include <cstdint>
#include <vector>

namespace coffret::write {

struct Chunk {
  ByteView bytes;
  format::Digest digest;
  std::optional<codec::KindNumber> kind{};  ///< if that has been worked out

  static Chunk of(ByteView bytes) { return {bytes, format::digest(bytes)}; }
};

/// A cut by content depends only on the 64 bytes before it. So the copies of the same data are cut alike, wherever
/// they lie, from the first cut that they have in common. Safe on any thread.
class CutRule {
 public:
  /// Small enough to be hashed while it is in the cache, and to be verified for a short read.
  static constexpr std::size_t max_chunk_bytes = 128 * format::kibibyte;

  CutRule(std::uint64_t block_bytes, bool is_by_content, std::shared_ptr<const codec::Classifier> classifier);

  std::size_t max_bytes() const { return max_bytes_; }

  /// A cut that is not by content keeps to the room that is left in the block.
  std::size_t limit_bytes(std::size_t room_bytes) const;

  /// 0 if the first cut may lie past these bytes.
  std::size_t find_cut(ByteView bytes, std::size_t room_bytes) const;

  /// `bytes` are `max_bytes()` or more, or end where the data does.
  Chunk first_chunk(ByteView bytes, std::size_t room_bytes) const;

  /// The chunks that start before `start_limit`, given room enough, with their kinds. `bytes` go on for `max_bytes()`
  /// from there, or end where the data does.
  std::vector<Chunk> chunks(ByteView bytes, std::size_t start_limit) const;

 private:
  bool is_by_content_;
  std::size_t max_bytes_;
  std::shared_ptr<const codec::Classifier> classifier_;
};

}  // namespace coffret::write
