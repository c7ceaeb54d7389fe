// Makes the sizes of an encrypted archive's frames follow from its key (encryption.md, "Sizes").
//
// Those sizes are in clear, and anyone who has a file can work out its chunks. If blocks ended between chunks, a few
// sizes in a row would show that the archive holds that file. So a block is filled up to a secret limit, and the chunk
// that crosses the limit is split at a secret point. The cuts between chunks stay as they are in any archive, so a new
// version shares as much as ever with one that release 1.0 wrote.
#pragma once

#include "crypto/keyed_hash.hpp"
#include "format/segment.hpp"
#include "write/cut_rule.hpp"

namespace coffret::write {

/// Safe on any thread.
class KeyedSizes {
 public:
  explicit KeyedSizes(const crypto::Key& archive_key) : hash_{archive_key} {}

  /// How far this block is filled, if one without encryption would be filled to `usual_bytes`. It leaves room for the
  /// head of a chunk, unless the block is small.
  std::size_t fill_limit(format::BlockNumber block, std::size_t usual_bytes) const;

  /// The size of the chunk's head: from 1 to one less than its own, which is at least 2. It depends on the chunk
  /// alone, so a repeat of a chunk that was split is found by its two parts.
  std::size_t split_point(const Chunk& chunk) const;

  /// Follows the segment in `out` with random bytes, since its size would tell the number of its chunks.
  void pad(const format::Segment& segment, format::Segment::Digests digests, format::ByteWriter& out) const;

 private:
  enum class Purpose : std::uint8_t { fill_limit, split_point, padding };

  std::uint64_t draw(Purpose purpose, std::uint64_t first, std::uint64_t second) const;

  crypto::KeyedHash hash_;
};

}  // namespace coffret::write
