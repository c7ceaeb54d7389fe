// The memory of a block store. Blocks, kept chunks and spare buffers count against two figures. The *budget* bounds
// what is held in the hope of saving time. The *bound* is the caller's, and decoders wait rather than pass it.
#pragma once

#include "base/buffer.hpp"
#include "base/memory_bound.hpp"
#include "format/limits.hpp"
#include "io/scratch_file.hpp"

#include <atomic>
#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>

namespace coffret::blocks {

/// Above this, a block takes so long to decode, and holds so many files, that threads share the work on it.
inline constexpr std::uint64_t large_block_bytes = 6 * format::mebibyte;

/// What no usual chain of codecs exceeds for a block of this size, as a guess until its recipe is read.
inline std::uint64_t generous_need_bytes(std::uint64_t decoded_bytes) {
  return 12 * decoded_bytes;
}

/// Safe to use from several threads, given `scratch_mutex` for reserving and releasing room in the scratch file.
class BlockMemory {
 public:
  /// Working memory for one decoder, for as long as this lives.
  class Reservation {
   public:
    /// Waits for other decoders to end, if the bound has no room. It never waits for anything else.
    Reservation(BlockMemory& memory, std::uint64_t bytes);
    Reservation(const Reservation&) = delete;
    Reservation& operator=(const Reservation&) = delete;
    ~Reservation();

   private:
    BlockMemory& memory_;
    std::uint64_t bytes_;
  };

  /// `evict` lets go of one block that is only cached, and returns false if there is none.
  BlockMemory(std::uint64_t budget_bytes, MemoryBound given_bound, bool is_secret, std::function<bool()> evict)
      : bound{given_bound}, scratch{is_secret}, budget_bytes_{budget_bytes}, evict_{std::move(evict)} {}

  /// Enough for the blocks between which a writer alternates, one for each kind of content.
  std::uint64_t working_set_bytes() const;

  /// The one that was given, or the working set if blocks are large.
  std::uint64_t budget_bytes() const;

  /// The part of the budget that kept chunks may have.
  std::uint64_t max_kept_bytes() const;

  bool is_within_budget(std::uint64_t more_bytes) const { return used_bytes + more_bytes <= budget_bytes(); }
  bool is_within_bound(std::uint64_t more_bytes) const {
    return used_bytes + outside_bytes + more_bytes <= bound.bytes();
  }

  /// Lets go of cached blocks until the bound has this much room, or none are left.
  void make_room(std::uint64_t more_bytes);

  /// A buffer of this size: a spare one if any fits, since a fresh one costs page faults.
  Buffer take_buffer(std::size_t size_bytes, std::size_t max_capacity);
  void give_back(Buffer buffer);

  void note_block(std::uint64_t decoded_bytes) { raise(largest_block_bytes_, decoded_bytes); }
  void note_need(std::uint64_t bytes) { raise(largest_need_bytes_, bytes); }
  std::uint64_t largest_block_bytes() const { return largest_block_bytes_; }

  const MemoryBound bound;
  std::atomic<std::uint64_t> used_bytes{0};     ///< a block counts in full once its size is known
  std::atomic<std::uint64_t> kept_bytes{0};     ///< the part of that which is kept chunks
  std::atomic<std::uint64_t> outside_bytes{0};  ///< what a stream holds of stored blocks

  // Of the last block, as a guess at the next.
  std::atomic<std::uint64_t> usual_stored_bytes{0};
  std::atomic<std::uint64_t> usual_decoded_bytes{0};

  std::mutex scratch_mutex;
  io::ScratchFile scratch;  ///< for kept chunks that the budget has no room for

 private:
  static void raise(std::atomic<std::uint64_t>& largest, std::uint64_t value);

  // These need the mutex.
  void free_spares(std::uint64_t bytes);
  void trim_spares();

  const std::uint64_t budget_bytes_;
  const std::function<bool()> evict_;
  std::atomic<std::uint64_t> largest_block_bytes_{0};
  std::atomic<std::uint64_t> largest_need_bytes_{0};

  std::mutex mutex_;
  std::condition_variable has_decoder_ended_;
  unsigned decoder_count_ = 0;
  std::uint64_t reserved_bytes_ = 0;
  std::deque<Buffer> spares_;  // the oldest first
  std::uint64_t spare_bytes_ = 0;
};

}  // namespace coffret::blocks
