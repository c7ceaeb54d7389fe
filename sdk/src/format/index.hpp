// The index and the block maps, which give the offsets of a version's other frames (container.md, "Index").
#pragma once

#include "format/byte_io.hpp"
#include "format/codec_record.hpp"
#include "format/encryption.hpp"
#include "format/extension.hpp"
#include "format/segment.hpp"

#include <cstdint>
#include <string>
#include <vector>

namespace coffret::format {

/// What a lookup needs to know of a segment without reading it.
struct SegmentOutline {
  std::uint32_t piece_count = 0;
  std::uint64_t continued_bytes = 0;  ///< `start_bytes` of its first piece
  std::string lowest_path;            ///< both are cut to 256 bytes
  std::string highest_path;

  static SegmentOutline of(const Segment& segment);

  bool lies_before(std::string_view path) const;
  bool lies_after(std::string_view path) const;
  bool may_hold(std::string_view path) const { return !lies_before(path) && !lies_after(path); }
  bool may_hold_within(std::string_view root) const;

  bool operator==(const SegmentOutline&) const = default;
};

struct SegmentRecord {
  std::uint32_t number = 0;
  std::uint64_t offset = 0;
  std::uint64_t copy_offset = 0;  ///< 0 if there is no copy
  SegmentOutline outline;

  void write(ByteWriter& out) const;
  static SegmentRecord read(ByteReader& in);

  bool operator==(const SegmentRecord&) const = default;
};

/// For a reader that gathers records from the frames: keeps them to what an index could hold.
class SegmentRecordCount {
 public:
  void add(const SegmentOutline& outline);

 private:
  std::uint64_t records_ = 0;
  std::uint64_t path_bytes_ = 0;
};

struct BlockMapRecord {
  BlockNumber first_block = 0;
  std::uint64_t offset = 0;

  bool operator==(const BlockMapRecord&) const = default;
};

/// The blocks that one chain made.
struct ChainUsage {
  std::vector<std::uint64_t> codec_ids;
  std::uint64_t blocks = 0;
  std::uint64_t decoded_bytes = 0;
  std::uint64_t stored_bytes = 0;

  void write(ByteWriter& out) const;
  static ChainUsage read(ByteReader& in);
};

/// The chains that were chosen for one kind of content.
struct KindUsage {
  std::string name;
  std::vector<ChainUsage> chains{};

  void write(ByteWriter& out) const;
  static KindUsage read(ByteReader& in);
};

/// The session that sealed the frames from this offset on.
struct SessionRecord {
  std::uint64_t start_offset = 0;
  Session session{};
};

/// What an index says of its own version only, in tagged fields. The next version takes none of it over.
struct IndexExtension {
  static constexpr std::size_t max_mount_points = 4096;

  std::optional<int> level;  ///< empty for the default

  /// Of each segment's stamp list, in the order of Index::segments, or 0. Empty if no segment has one.
  std::vector<std::uint64_t> stamp_offsets;

  /// The stored directories that were the roots of file systems; "" is the top one. Not set if the writer did not look.
  std::optional<std::vector<std::string>> mount_points;

  std::vector<KindUsage> kinds;  ///< empty unless the writer chose the codecs

  SkippedFields skipped;  ///< set by `read`, and not written

  std::uint64_t stamp_offset(std::size_t position) const {
    return position < stamp_offsets.size() ? stamp_offsets[position] : 0;
  }

  void write(ByteWriter& out) const;
  static IndexExtension read(ByteReader& in);
};

struct Index {
  std::vector<CodecRecord> codecs;
  std::vector<std::uint64_t> dictionary_offsets;  ///< of dictionary 1, 2, ...
  std::vector<BlockMapRecord> block_maps;         ///< by rising `first_block`
  std::vector<SegmentRecord> segments;            ///< in the order of their entries
  std::vector<SessionRecord> sessions;            ///< one for each version of an encrypted archive

  // Above every number that this version or an earlier one has used.
  BlockNumber next_block = 0;
  std::uint32_t next_segment = 0;

  // For people to read; nothing depends on these.
  std::uint64_t entry_count = 0;
  std::uint64_t content_bytes = 0;
  std::uint64_t catalog_bytes = 0;
  std::uint64_t dictionary_bytes = 0;
  std::uint64_t shared_bytes = 0;   ///< of content that was stored already when it was read
  std::int64_t newest_seconds = 0;  ///< the latest time of an entry
  std::vector<ChainUsage> chains;

  IndexExtension extension;

  /// Empty if the archive is not encrypted.
  std::optional<Session> session_at(std::uint64_t offset) const;

  /// The only map that can hold the block; null if none can.
  const BlockMapRecord* map_of(BlockNumber block) const;

  void write(ByteWriter& out) const;
  static Index read(ByteReader& in);
};

/// The offsets of consecutive blocks, from the one that has the frame's number.
struct BlockMap {
  std::vector<std::uint64_t> offsets;

  /// 0 past the end.
  std::uint64_t offset_at(std::size_t row) const { return row < offsets.size() ? offsets[row] : 0; }

  void write(ByteWriter& out) const;
  static BlockMap read(ByteReader& in);
};

}  // namespace coffret::format
