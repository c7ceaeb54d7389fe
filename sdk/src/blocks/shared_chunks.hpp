// Lets a job decode each block once, however its chunks are shared: a look ahead finds the chunks that are wanted out
// of turn, and those are put aside when their block is first decoded.
#pragma once

#include "base/buffer.hpp"
#include "format/piece.hpp"
#include "io/scratch_file.hpp"

#include <deque>
#include <future>
#include <map>
#include <memory>
#include <set>
#include <vector>

namespace coffret::blocks {

struct BlockPart {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
};

/// Some parts of one block, end to end. One thread fills it, and any may then read.
class KeptChunks {
 public:
  /// The parts rise and do not touch.
  explicit KeptChunks(const std::vector<BlockPart>& parts);

  std::uint64_t size_bytes() const { return positions_.back(); }
  bool has(const format::Extent& extent) const { return row_of(extent).has_value(); }

  /// Before `fill`: the bytes go to this room, and not to memory.
  void move_to(const io::ScratchFile& scratch, std::uint64_t offset);
  const std::optional<std::uint64_t>& scratch_offset() const { return scratch_offset_; }

  /// One of these two is called, once.
  void fill(ByteView decoded_block);
  void fail(std::exception_ptr failure) { filled_.set_exception(std::move(failure)); }

  /// Waits for that call. The result is verified, and may lie in `room`, which is of the chunk's size.
  ByteView get(const format::Extent& extent, ByteSpan room) const;

 private:
  std::optional<std::size_t> row_of(const format::Extent& extent) const;

  std::vector<BlockPart> parts_;
  std::vector<std::uint32_t> positions_{0};  // of each part, and of the end

  const io::ScratchFile* scratch_ = nullptr;
  std::optional<std::uint64_t> scratch_offset_;
  Buffer memory_;
  std::size_t block_bytes_ = 0;

  std::promise<void> filled_;
  std::shared_future<void> is_filled_ = filled_.get_future();
};

/// For the thread that called the SDK. It only ever saves work: what it has not kept is decoded again.
class SharedChunks {
 public:
  explicit SharedChunks(bool is_secret) : scratch_{is_secret} {}

  /// Takes note of the pieces that will be wanted, in their order.
  void foresee(const format::Piece& piece);

  /// Says that no block is at hand any more for the pieces that are foreseen next.
  void forget_blocks();

  /// For a block that is about to be decoded: what is to be kept of it, or null.
  std::shared_ptr<KeptChunks> start_keeping(format::BlockNumber block);

  /// Null unless the chunk is kept, or will be by the time that a later job runs.
  std::shared_ptr<const KeptChunks> find(const format::Extent& extent) const;

  /// Lets go of what only entries before this locator wanted.
  void release_before(std::uint64_t locator);

 private:
  struct Wanted {
    std::vector<BlockPart> parts;
    std::uint64_t last_locator = 0;
  };

  /// Returns false if the block is new.
  bool note_block(format::BlockNumber block);

  // The look ahead.
  std::map<format::BlockNumber, format::BlockNumber> seen_blocks_;  // runs of numbers, from the first to the last
  std::optional<format::BlockNumber> block_at_hand_;
  std::map<format::BlockNumber, Wanted> wanted_;
  std::uint64_t wanted_bytes_ = 0;  // of memory

  io::ScratchFile scratch_;
  std::map<format::BlockNumber, std::shared_ptr<KeptChunks>> kept_;
  std::set<std::pair<std::uint64_t, format::BlockNumber>> kept_until_;
  std::deque<std::shared_ptr<KeptChunks>> retired_;  // which jobs may still be reading
  std::uint64_t memory_bytes_ = 0;
};

}  // namespace coffret::blocks
