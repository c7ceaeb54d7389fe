// The part of the writer that fills catalog segments with pieces, and ends stretches. It holds a full segment back
// for as long as the blocks that it refers to are open.
#pragma once

#include "format/segment.hpp"
#include "write/block_packer.hpp"
#include "write/coding_pipeline.hpp"

#include <memory>
#include <set>

namespace coffret::write {

/// A row in a segment of the version before.
struct EarlierPiece {
  std::size_t position = 0;  ///< of the segment in that version's index
  std::shared_ptr<const format::Segment> segment;
  std::size_t row = 0;

  const format::Piece& get() const { return segment->pieces[row]; }
};

class SegmentPacker {
 public:
  /// The other two outlive it.
  SegmentPacker(const Setup& setup, BlockPacker& blocks, CodingPipeline& pipeline)
      : previous_version_{setup.previous_version},
        gathers_{setup.layout.gathers},
        blocks_{blocks},
        pipeline_{pipeline} {}

  /// Adds a piece whose chunks are stored.
  void push(format::Piece piece, format::Stamp stamp = format::no_stamp);

  /// The same for a piece that is as it was. If all of a segment's come in order, that segment is shared.
  void keep(EarlierPiece piece, format::Stamp stamp);

  bool is_segment_full(std::size_t more_extents = 0) const;
  void close_segment();

  /// Whether the stretch should end now that a block has; and whether it must, to bound the memory.
  bool is_stretch_due() const;
  bool holds_too_much() const;

  /// It closes the blocks too, which may move their chunks.
  void close_stretch();

  /// Only what is still in memory can refer to a block that was open until now.
  void move_chunks(const BlockPacker::Move& move);

  /// Closes the last stretch, and counts the entries.
  Totals finish();

 private:
  void count(const format::Piece& piece);
  void append(format::Piece piece, format::Stamp stamp);
  void share_segment(std::size_t position);
  void copy_kept_rows();
  void hold(ClosedSegment segment);

  PreviousVersion* previous_version_;
  bool gathers_;
  BlockPacker& blocks_;
  CodingPipeline& pipeline_;

  std::vector<ClosedSegment> closed_segments_;  // that wait for their blocks to close
  std::uint64_t closed_weight_bytes_ = 0;

  format::Segment segment_;
  format::StampList stamps_;  // of its pieces
  std::uint64_t segment_weight_bytes_ = 0;
  std::optional<EarlierPiece> last_kept_;  // it and the rows before it come after `segment_`
  format::StampList kept_stamps_;          // of those rows
  std::set<std::size_t> shared_positions_;

  Totals totals_;
};

}  // namespace coffret::write
