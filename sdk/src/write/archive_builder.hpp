// The first stage of writing: cuts entries into chunks, blocks and catalog segments.
// It alone decides the layout, from the entries alone, which is why threads do not change the bytes.
#pragma once

#include <coffret/writer.hpp>

#include "base/reporter.hpp"
#include "format/segment.hpp"
#include "write/coding_pipeline.hpp"

#include <optional>

namespace coffret::write {

class ArchiveBuilder {
 public:
  ArchiveBuilder(Sink& sink, CodingPlans plans, const WriterOptions& options);

  /// `entry` has passed format::check_entry; `content` is null unless it is a file. If `content` throws, the entry is
  /// left out, the exception passes on, and the archive can be continued.
  void add(Entry entry, Source* content);

  WriteSummary finish();

 private:
  void start_entry(std::uint64_t expected_bytes);
  void add_content(format::Piece& piece, Source& content);
  bool add_next_extents(format::Piece& piece, Source& content, ByteSpan room);
  void add_extent(format::Piece& piece, const format::Extent& extent);
  void continue_in_next_segment(format::Piece& piece);
  void abandon(format::Piece& piece);

  std::size_t block_used_bytes() const;
  ByteSpan block_room();
  void seal_block();
  void submit_batch();

  bool is_stretch_over() const;
  void close_stretch();

  Reporter reporter_;
  std::size_t block_bytes_;
  bool is_solid_;
  CodingPipeline pipeline_;

  std::optional<Batch> batch_;
  std::size_t batch_used_bytes_ = 0;
  format::BlockNumber open_block_ = 0;

  format::Segment segment_;
  std::uint64_t segment_weight_bytes_ = 0;
  std::uint64_t stretch_bytes_ = 0;
  format::BlockNumber stretch_first_block_ = 0;

  WriteSummary summary_;
};

}  // namespace coffret::write
