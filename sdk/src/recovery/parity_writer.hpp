// The part of the writer that makes recovery frames. It holds the archive's bytes as they are written, until they fill
// a group.
#pragma once

#include "base/shared_bytes.hpp"
#include "base/worker_pool.hpp"
#include "format/recovery_group.hpp"

#include <deque>
#include <vector>

namespace coffret::recovery {

/// A small group could not make up for a long run of damage. So a group goes out only when as much again has
/// followed it, and the last one takes all that is left.
class ParityWriter {
 public:
  /// `workers` compute the parity, while the thread that asks for it waits.
  ParityWriter(std::uint32_t permyriad, WorkerPool& workers) : permyriad_{permyriad}, workers_{workers} {}

  /// Offsets rise from call to call.
  void cover(std::uint64_t offset, SharedBytes bytes);

  /// Whether one is due once so many more bytes are covered.
  bool is_group_due(std::uint64_t coming_bytes = 0) const;

  /// The frames of the group that is due, for this offset.
  Bytes take_due_group(std::uint64_t frames_offset);

  /// The last group also covers the commit that follows its frames. The commit states their size, so this comes first.
  format::RecoveryGroup plan_last_group(std::uint64_t frames_offset, std::uint64_t commit_bytes) const;
  Bytes take_last_group(const format::RecoveryGroup& group, ByteView commit);

 private:
  /// Lets go of the bytes that the group covers.
  Bytes take_frames_of(const format::RecoveryGroup& group);
  void drop_first(std::size_t size_bytes);

  std::uint32_t permyriad_;
  WorkerPool& workers_;
  std::deque<SharedBytes> held_;
  std::deque<format::ByteRange> ranges_;
  std::uint64_t held_bytes_ = 0;
};

}  // namespace coffret::recovery
