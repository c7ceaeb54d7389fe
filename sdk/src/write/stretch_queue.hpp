// The queue between coding and writing. Stretches finish coding in any order, so it holds them and has them written in
// the order of the archive.
#pragma once

#include "base/worker_pool.hpp"
#include "write/frame_writer.hpp"

#include <deque>
#include <future>
#include <vector>

namespace coffret::write {

using CodedBatch = std::shared_future<std::vector<codec::CodedPayload>>;

/// A catalog segment with the blocks that it brings; or else only `shared_segment`, one of the version before.
struct Stretch {
  std::future<CodedSegment> segment;  ///< not valid if there is none
  std::vector<CodedBatch> batches;
  std::optional<format::SegmentRecord> shared_segment;

  format::StampList stamps;
  std::uint64_t shared_stamps_offset = 0;  ///< set if the archive has that list already

  /// It has no blocks, and only completes the stretch before it. So it does not count among those that wait.
  bool follows_on = false;
};

/// Where the setup allows it, another thread seals and writes one stretch at a time. Its failure is thrown by a later
/// call, and nothing more is written.
class StretchQueue {
 public:
  StretchQueue(const Setup& setup, std::size_t max_waiting);

  void push(Stretch stretch);

  /// Moves on what is coded, and waits for the coding of more while too many stretches are left.
  void advance() { write_until(max_waiting_); }

  const KeyedSizes* keyed_sizes() const { return frames_.keyed_sizes(); }
  void wait_for_key() const { frames_.wait_for_key(); }

  /// These two count only what is known to be written.
  format::BlockNumber next_block() const { return next_block_; }
  std::uint64_t written_bytes() const { return written_bytes_; }

  /// A block before `next_block`, from a sink that can read back. With Setup::writes_behind, on any thread.
  format::Frame read_back(format::BlockNumber number) const { return frames_.read_back(number); }

  /// Waits until all that was pushed is written.
  void drain();

  /// Returns the archive's size.
  std::uint64_t finish(const Totals& totals);

 private:
  void write_until(std::size_t stretches_left);
  void write(Stretch& stretch);
  void wait_until_written();

  FrameWriter frames_;  // the other thread's while `writing_` is valid
  format::BlockNumber next_block_ = frames_.next_block();
  std::uint64_t written_bytes_ = frames_.written_bytes();

  std::size_t max_waiting_;
  std::deque<Stretch> waiting_;
  std::shared_future<void> writing_;
  WorkerPool pool_;
};

}  // namespace coffret::write
