// The part of the writer that makes recovery frames. It holds the archive's bytes as they are written, until they fill
// a group.
#pragma once

#include "format/recovery_group.hpp"

#include <deque>
#include <vector>

namespace coffret::recovery {

/// A small group could not make up for a long run of damage. So a group goes out only when as much again has
/// followed it, and the last one takes all that is left.
class ParityWriter {
 public:
  explicit ParityWriter(std::uint32_t permyriad) : permyriad_{permyriad} {}

  /// Offsets rise from call to call.
  void cover(std::uint64_t offset, ByteView bytes);

  bool is_group_due() const;

  /// The frames of the group that is due, for this offset.
  Bytes take_due_group(std::uint64_t frames_offset);

  /// The last group also covers the commit that follows its frames. The commit states their size, so this comes first.
  format::RecoveryGroup plan_last_group(std::uint64_t frames_offset, std::uint64_t commit_bytes) const;
  Bytes take_last_group(const format::RecoveryGroup& group, ByteView commit);

 private:
  void hold(ByteView bytes);
  Bytes frames_of(const format::RecoveryGroup& group);

  std::uint32_t permyriad_;
  std::deque<Bytes> pages_;
  std::deque<format::ByteRange> ranges_;
  std::uint64_t held_bytes_ = 0;
};

}  // namespace coffret::recovery
