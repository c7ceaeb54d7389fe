// The first stage of writing: makes entries into pieces, whose chunks go to a BlockPacker and which go to a
// SegmentPacker.
// It decides the layout from the entries alone, which is why threads do not change the bytes.
#pragma once

#include "base/reporter.hpp"
#include "write/block_packer.hpp"
#include "write/chunker.hpp"
#include "write/coding_pipeline.hpp"
#include "write/copied_source.hpp"
#include "write/segment_packer.hpp"

#include <memory>
#include <set>

namespace coffret::write {

class ArchiveBuilder {
 public:
  explicit ArchiveBuilder(const Setup& setup);

  /// `entry` has passed format::check_entry; `content` is null unless it is a file. If `content` throws, the entry is
  /// left out, the exception passes on, and the archive can be continued.
  void add(Entry entry, Source* content, format::Stamp stamp = format::no_stamp) {
    push(read(std::move(entry), content), stamp);
  }

  /// The first half of `add`: stores the content, and returns the entry's last piece.
  format::Piece read(Entry entry, Source* content);

  /// Only saves time: workers get ready the blocks with which these will have to be compared.
  void expect(const ComingChunks& coming) { blocks_.expect(coming); }

  /// Waits until no copy of the passphrase is left.
  void wait_for_key() { pipeline_.output().wait_for_key(); }

  /// These two are as in SegmentPacker.
  void push(format::Piece piece, format::Stamp stamp = format::no_stamp) { segments_.push(std::move(piece), stamp); }
  void keep(EarlierPiece piece, format::Stamp stamp);

  /// Whether a block of an earlier version has exactly these bytes at this place.
  bool is_stored_at(const format::ChunkRef& place, ByteView bytes);

  /// Where content repeats one of its chunks, that one is to be shared, and no other copy.
  void prefer_chunks_of(const format::Piece& piece);

  /// Tells the observer of an entry that the caller gave. `unread_bytes` count if none of its content was read.
  void report_added(const std::string& path, std::uint64_t unread_bytes);

  WriteSummary finish(std::optional<std::vector<std::string>> mount_points);

 private:
  void start_entry(std::uint64_t expected_bytes);
  void add_content(format::Piece& piece, Source& content);
  void add_chunk(format::Piece& piece, const Chunk& chunk);
  bool share_parts(format::Piece& piece, const Chunk& chunk);
  void store_splitting(format::Piece& piece, const Chunk& chunk);
  void store(format::Piece& piece, const Chunk& chunk);
  void make_room_for_small_file(format::Piece& piece);
  void end_block(format::Piece& piece);
  void end_stretch(format::Piece& piece);
  void add_extent(format::Piece& piece, const format::Extent& extent);
  void continue_in_next_segment(format::Piece& piece);
  void abandon(format::Piece& piece);

  void report_progress(std::string_view path);
  void move_chunks(const BlockPacker::Move& move);

  bool is_small_entry() const { return expected_bytes_ <= layout_.block_bytes / 4; }
  std::size_t keyed_fill_limit() const;

  Reporter reporter_;
  Layout layout_;
  std::shared_ptr<const codec::Classifier> classifier_;
  bool is_first_version_;
  bool is_solid_;
  bool shares_chunks_;
  CodingPipeline pipeline_;
  BlockPacker blocks_;
  SegmentPacker segments_;
  Chunker chunker_;
  CopiedSource* copied_ = nullptr;        // the content in work, if it is of that kind
  const KeyedSizes* keyed_sizes_;         // null unless the archive is encrypted
  std::set<std::uint64_t> split_chunks_;  // by digest
  std::uint64_t expected_bytes_ = 0;      // of the entry in work
  bool has_stored_ = false;               // whether that entry has put a chunk in a block
  format::Piece* piece_in_work_ = nullptr;

  std::uint64_t shared_bytes_ = 0;
  Progress progress_;
  std::uint64_t entry_start_bytes_ = 0;  // `progress_.content_bytes` before the entry in work
};

}  // namespace coffret::write
