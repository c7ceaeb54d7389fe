// Which bytes a series of recovery frames protects, and how they are dealt into lanes (container.md, "Recovery").
#pragma once

#include "format/byte_io.hpp"
#include "format/frame.hpp"

#include <cstdint>
#include <vector>

namespace coffret::format {

struct ByteRange {
  std::uint64_t offset = 0;
  std::uint64_t size_bytes = 0;

  std::uint64_t end() const { return offset + size_bytes; }
  bool overlaps(const ByteRange& other) const { return offset < other.end() && other.offset < end(); }

  bool operator==(const ByteRange&) const = default;
};

/// The covered bytes, end to end, are cut into shards, and those are laid out in rows of one shard for each lane. A
/// lane is one Reed-Solomon code word. Every recovery frame holds one parity shard, and starts with this description.
struct RecoveryGroup {
  static constexpr std::uint32_t full_shard_bytes = 4096;

  std::uint64_t frames_offset = 0;
  std::uint32_t shard_bytes = 0;
  std::uint32_t lanes = 0;
  std::uint32_t data_rows = 0;
  std::uint32_t parity_rows = 0;
  std::vector<ByteRange> earlier_ranges;
  std::uint32_t tail_bytes = 0;  ///< covered too, and right after the frames: a commit

  /// Chooses the rows and lanes for this share of parity.
  static RecoveryGroup plan(std::vector<ByteRange> earlier_ranges, std::uint64_t frames_offset,
                            std::uint32_t tail_bytes, std::uint32_t permyriad);

  std::vector<ByteRange> covered_ranges() const;
  std::uint64_t covered_bytes() const;

  /// With those that only fill the last row, and are all zeros.
  std::size_t shard_count() const { return std::size_t{lanes} * data_rows; }

  /// The lane's shard in this row of the data.
  std::size_t shard_at(std::uint32_t row, std::uint32_t lane) const;

  /// Whether the frames of this parity row also hold the checksums of their lane's data.
  bool carries_checksums(std::uint32_t parity_row) const;

  /// Of each frame in the row.
  std::uint64_t frame_bytes(std::uint32_t parity_row) const;
  ByteRange frames_range() const;

  void write(ByteWriter& out) const;
  static RecoveryGroup read(ByteReader& in);

  bool operator==(const RecoveryGroup&) const = default;
};

std::uint32_t shard_checksum(ByteView shard);

}  // namespace coffret::format
