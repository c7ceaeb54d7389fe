// The last stage of writing: lays coded payloads out as frames, and keeps the index of where they went.
#pragma once

#include "codec/payload_encoder.hpp"
#include "format/index.hpp"
#include "write/frame_output.hpp"
#include "write/keyed_sizes.hpp"
#include "write/setup.hpp"

#include <mutex>
#include <vector>

namespace coffret::write {

struct CodedSegment {
  format::SegmentOutline outline;
  codec::CodedPayload full;
  std::optional<codec::CodedPayload> copy;
};

/// What the index says of a version's entries.
struct Totals {
  std::uint64_t entry_count = 0;
  std::uint64_t content_bytes = 0;
  std::uint64_t shared_bytes = 0;
  std::optional<std::int64_t> newest_seconds;
  std::optional<std::vector<std::string>> mount_points;
};

class FrameWriter {
 public:
  explicit FrameWriter(const Setup& setup);

  /// Writes a segment, the blocks that it brings, and its copy if that costs little. Without a segment, the blocks are
  /// those of files that could not be read to their end.
  void write_stretch(const CodedSegment* segment, const std::vector<const codec::CodedPayload*>& blocks);

  /// Makes a segment of the version before the next one of this version.
  void list_segment(format::SegmentRecord record);

  /// These give the segment that was listed last its stamps: a new list, or one of an earlier version.
  void write_stamps(const format::StampList& stamps);
  void list_stamps(std::uint64_t offset);

  /// The number of the next block to be written.
  format::BlockNumber next_block() const { return index_.next_block; }

  /// Null unless the archive is encrypted. It does not change, so any thread may use it.
  const KeyedSizes* keyed_sizes() const { return keyed_sizes_ ? &*keyed_sizes_ : nullptr; }

  /// Waits until the passphrase has been used, and its last copy wiped. Any thread may call this.
  void wait_for_key() const;

  std::uint64_t written_bytes() const { return output_.offset(); }

  /// A block of a stretch that this writer has written, to a sink that can read back. Where the sink allows it, any
  /// thread may call this, also while more is being written.
  format::Frame read_back(format::BlockNumber number) const;

  /// Writes the index and the commit, finishes the sink, and returns the archive's size.
  std::uint64_t finish(const Totals& totals);

 private:
  void start_archive(const Setup& setup);
  void continue_archive(const PreviousVersion& previous_version, const Reporter& reporter);
  void use_key(const crypto::Key& key);
  void write_dictionary(const Dictionary& dictionary, std::uint32_t number);
  void require_feature(std::uint32_t needed_to_read);
  void write_block(const codec::CodedPayload& block);
  void write_block_map();
  void announce(const Codec& codec);

  /// Returns the frame's offset.
  std::uint64_t write_coded(format::FrameType type, std::uint32_t number, const codec::CodedPayload& payload);

  FrameOutput output_;
  codec::PayloadEncoder metadata_encoder_;
  std::shared_future<Bytes> key_record_;  // valid if the archive is encrypted
  std::optional<KeyedSizes> keyed_sizes_;

  std::uint32_t version_number_ = 1;
  format::Commit commit_;
  format::Index index_;
  std::uint64_t index_bytes_ = 0;
  format::BlockMap open_map_;

  bool keeps_block_offsets_;
  format::BlockNumber first_block_ = 0;
  mutable std::mutex block_offsets_mutex_;
  std::vector<std::uint64_t> block_offsets_;
};

}  // namespace coffret::write
