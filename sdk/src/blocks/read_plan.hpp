// ReadPlan records in which order a caller will want chunks, so that a ReadSequence knows what is worth keeping.
#pragma once

#include "blocks/block.hpp"

#include <deque>
#include <limits>
#include <map>
#include <span>

namespace coffret::blocks {

/// Time is counted in *turns*. A block's turn starts with its first chunk, and lasts until another block is new. The
/// plan takes bounded memory, so it may know only the start of a very long sequence.
class ReadPlan {
 public:
  using Turn = std::uint32_t;
  static constexpr Turn never = std::numeric_limits<Turn>::max();

  /// What is wanted of a block after its own turn, from the current turn on.
  struct Outlook {
    Turn next_turn = never;
    Turn last_turn = 0;
    std::uint64_t bytes = 0;  ///< a chunk that is wanted twice counts twice
  };

  void expect(const format::Piece& piece);

  /// Starts a new plan, in which these blocks have had their turn.
  void restart(const std::vector<format::BlockNumber>& open_blocks);

  /// Moves on to this block's turn, if that is yet to come, and returns whether it was.
  bool advance_to(format::BlockNumber block);

  Turn turn() const { return turn_; }

  /// Whether all that the current turn will want is recorded.
  bool covers_turn() const { return turn_ < first_incomplete_turn_; }

  /// The blocks whose turns follow.
  const std::deque<format::BlockNumber>& next_blocks() const { return next_blocks_; }

  Outlook outlook_of(format::BlockNumber block);
  std::vector<BlockPart> wanted_parts_of(format::BlockNumber block);

  /// The few blocks whose chunks reach furthest, by how far they do. A block is at least that large.
  const std::map<format::BlockNumber, std::uint32_t>& largest_blocks() const { return largest_blocks_; }

 private:
  struct Visit {
    BlockPart part;
    Turn turn;
  };

  struct Visits {
    std::vector<Visit> list;
    std::size_t past_count = 0;
    std::uint64_t bytes = 0;  // of those that are not past
  };

  /// Blocks with consecutive numbers and consecutive turns.
  struct Run {
    format::BlockNumber last;
    Turn first_turn;
  };

  Turn turn_of(format::BlockNumber block) const;
  void add_turn(format::BlockNumber block);
  void add_visit(format::BlockNumber block, BlockPart part);
  void note_size(format::BlockNumber block, std::uint32_t end);
  std::span<const Visit> coming_visits(Visits& visits) const;

  std::map<format::BlockNumber, Run> runs_;
  std::map<format::BlockNumber, Visits> visits_;
  std::uint64_t visit_memory_bytes_ = 0;
  std::deque<format::BlockNumber> next_blocks_;

  std::optional<format::BlockNumber> newest_block_;
  Turn newest_turn_ = 0;
  Turn turn_ = 0;
  Turn first_incomplete_turn_ = never;

  std::map<format::BlockNumber, std::uint32_t> largest_blocks_;
  std::uint32_t min_largest_bytes_ = 0;  // no block gets into a full list with less
};

}  // namespace coffret::blocks
