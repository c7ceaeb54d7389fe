// The two forms in which a block store holds content: a whole decoded block, and the few chunks that are kept of one.
// Both do their work when they are first used, on the thread that uses them, and any other thread then waits for that.
#pragma once

#include "blocks/block_memory.hpp"
#include "blocks/stored_block.hpp"

namespace coffret::blocks {

class Block {
 public:
  /// With `is_cached`, it may live long, and so takes no buffer that is much too large.
  Block(format::BlockNumber number, StoredBlock stored, BlockMemory& memory, bool is_cached)
      : number_{number},
        stored_{std::move(stored)},
        held_bytes_{stored_.held_bytes},
        memory_{memory},
        is_cached_{is_cached} {}
  ~Block();

  // Each does what the one before does, and more. They keep any failure for `bytes`. A block that needs more memory
  // than the bound allows fails before it takes that.
  void measure() { advance_to(State::measured); }
  void fetch() { advance_to(State::fetched); }
  void decode() { advance_to(State::decoded); }

  /// Decoded and verified.
  ByteView bytes();

  bool has_failed() const { return state_ == State::failed; }

  bool is_decoded() const { return state_ == State::decoded; }

  /// Decoded. It is 0 until it is known.
  std::uint64_t size_bytes() const { return size_bytes_; }

  /// What decoding takes for a while, besides the stored and the decoded bytes. It is 0 until the block is fetched.
  std::uint64_t working_bytes() const {
    return state_ == State::fetched ? needs_.between_bytes + needs_.coder_bytes : 0;
  }

  std::uint64_t held_bytes() const { return held_bytes_; }

 private:
  enum class State { stored, measured, fetched, decoded, failed };

  void advance_to(State goal);
  void admit(std::uint64_t decoded_bytes, std::uint64_t need_bytes);
  void fetch_frame();
  void decode_frame();
  Buffer take_buffer(std::size_t size_bytes);
  void charge(std::uint64_t bytes);

  format::BlockNumber number_;
  StoredBlock stored_;
  const std::uint64_t held_bytes_;
  BlockMemory& memory_;
  bool is_cached_;

  std::mutex mutex_;
  std::atomic<State> state_{State::stored};
  std::exception_ptr failure_;
  std::uint64_t charged_bytes_ = 0;
  std::atomic<std::uint64_t> size_bytes_{0};
  codec::PayloadDecoder::Needs needs_;

  // The decoded bytes lie in one of these.
  std::shared_ptr<const format::Frame> frame_;
  Buffer room_;
  ByteView bytes_;
};

/// A range of a block's decoded bytes.
struct BlockPart {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;

  static BlockPart of(const format::Extent& chunk) {
    return {chunk.chunk->offset_bytes, static_cast<std::uint32_t>(chunk.chunk->offset_bytes + chunk.size_bytes)};
  }
};

/// Copies of some parts of a block, in memory or in the scratch file, so that the block need not be decoded again.
class KeptChunks {
 public:
  enum class Place { memory_if_possible, scratch_file };

  /// Null if there is no room for them.
  static std::shared_ptr<KeptChunks> of(std::shared_ptr<Block> block, std::vector<BlockPart> parts, BlockMemory& memory,
                                        Place place);

  KeptChunks(std::shared_ptr<Block> block, std::vector<BlockPart> parts, BlockMemory& memory);
  ~KeptChunks();

  bool has(const format::Extent& chunk) const { return row_of(chunk).has_value(); }
  bool is_in_memory() const { return !scratch_offset_; }

  /// Copies the parts, and lets go of the block. A failure is kept for `get`.
  void fill();

  /// Empty if the block ends before the chunk does. The result may lie in `room`, which is of the chunk's size.
  std::optional<ByteView> get(const format::Extent& chunk, ByteSpan room);

 private:
  std::uint64_t size_bytes() const { return positions_.back(); }
  std::optional<std::size_t> row_of(const format::Extent& chunk) const;
  void copy_parts(ByteView block);

  std::vector<BlockPart> parts_;             // they rise, and do not touch
  std::vector<std::uint32_t> positions_{0};  // of each part among the copies, and of their end
  BlockMemory& memory_;
  bool is_charged_ = false;
  std::optional<std::uint64_t> scratch_offset_;

  std::mutex mutex_;
  std::shared_ptr<Block> block_;  // until it is filled
  std::exception_ptr failure_;
  std::size_t block_bytes_ = 0;
  Buffer copies_;
};

/// The right to read chunks of one block, which keeps them at hand. Any thread may use it.
class Lease {
 public:
  Lease() = default;

  /// `kept` is to be filled from the block, if it is given.
  Lease(std::shared_ptr<Block> block, std::shared_ptr<KeptChunks> kept)
      : block_{std::move(block)}, kept_{std::move(kept)} {}

  explicit operator bool() const { return block_ || kept_; }

  bool operator==(const Lease&) const = default;

  /// Null if it has only kept chunks.
  const std::shared_ptr<Block>& block() const { return block_; }

  /// How much `room` this chunk takes.
  std::uint64_t room_bytes(const format::Extent& chunk) const {
    return block_ || kept_->is_in_memory() ? 0 : chunk.size_bytes;
  }

  /// Decodes the block now, so that `bytes` is quick. A failure is kept for that.
  void prepare() const;

  /// Verified by the chunk's digest, if it has one. The result lies in the store, or in `room`.
  ByteView bytes(const format::Extent& chunk, ByteSpan room) const;

  /// Whether the block has these very bytes at the chunk's place.
  bool holds(const format::Extent& chunk, ByteView bytes, Buffer& room) const;

 private:
  std::optional<ByteView> find(const format::Extent& chunk, ByteSpan room) const;

  std::shared_ptr<Block> block_;
  std::shared_ptr<KeptChunks> kept_;
};

}  // namespace coffret::blocks
