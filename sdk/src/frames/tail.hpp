// The tail: the bytes after an archive's last intact commit (container.md, "The tail"). It may be what an interrupted
// writer left, which is harmless, or the remains of a finished version, which must not be passed over.
#pragma once

#include <coffret/error.hpp>

#include "frames/frame_file.hpp"

namespace coffret::frames {

/// Tells the two kinds of tail apart. It goes strictly forward, so it serves a stream too.
class TailCheck {
 public:
  explicit TailCheck(const format::FrameHeader& last_commit);

  /// Takes the tail's intact frame headers in order. Those inside a frame that is followed in place may be left out.
  void meet(const FoundFrame& found);

  /// Whether the tail is known by now to be more than an interrupted writer leaves.
  bool shows_damage() const { return shows_damage_; }

  /// The damage, if the tail shows a finished version. `ending` is that of the FrameCursor.
  std::optional<Error> finish(std::uint64_t archive_bytes, ByteView ending) const;

 private:
  void meet_in_place(const FoundFrame& found);
  void meet_in_appended_archive(const FoundFrame& found);
  bool has_damaged_ending(std::uint64_t archive_bytes, ByteView ending) const;

  format::FrameHeader last_commit_;
  std::uint64_t start_;
  std::uint64_t frames_end_;  // of the last frame in place; `start_` if there is none

  bool shows_damage_ = false;
  bool has_index_ = false;  // the frames end with an index, and perhaps its parity
  bool ends_in_last_parity_ = false;
  bool encloses_later_frame_ = false;

  bool is_appended_archive_ = false;
  bool has_repeated_last_commit_ = false;
};

/// Throws ErrorCode::damaged if the tail shows a version that was finished after `last_commit`.
void check_tail(const RandomAccessSource& source, const format::FrameHeader& last_commit);

/// Describes a tail that has passed that check.
Error trailing_bytes(std::uint64_t count);

}  // namespace coffret::frames
