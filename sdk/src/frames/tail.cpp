#include "frames/tail.hpp"

#include "format/commit.hpp"
#include "frames/frame_cursor.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::frames {
namespace {

using format::FrameHeader;
using format::FrameType;

bool may_start_header(ByteView bytes) {
  constexpr std::size_t sync_marker_bytes = 4;
  const std::size_t count = std::min(bytes.size(), sync_marker_bytes);
  return std::ranges::equal(bytes.first(count), ByteView{format::serialized(FrameHeader{})}.first(count));
}

}  // namespace

TailCheck::TailCheck(const FrameHeader& last_commit)
    : last_commit_{last_commit}, start_{last_commit.offset + last_commit.frame_bytes()}, frames_end_{start_} {}

void TailCheck::meet(const FoundFrame& found) {
  constexpr std::uint64_t first_offset = format::Header::size_bytes;
  if (frames_end_ == start_ && found.header.offset == first_offset && found.position == start_ + first_offset) {
    is_appended_archive_ = true;
  }

  if (is_appended_archive_) {
    meet_in_appended_archive(found);
  } else if (found.position < frames_end_) {
    // A frame of an archive that is stored in a block states a lower offset than that block's end.
    encloses_later_frame_ = encloses_later_frame_ || found.header.offset >= frames_end_;
  } else if (found.is_in_place()) {
    meet_in_place(found);
  } else {
    shows_damage_ = true;
  }
}

void TailCheck::meet_in_place(const FoundFrame& found) {
  const FrameHeader& header = found.header;

  // Between two frames, a writer that was stopped and then the next one leave at most a part of a header.
  const bool follows_damage = frames_end_ > start_ && found.position - frames_end_ >= FrameHeader::size_bytes;
  const bool skips_a_version = header.type == FrameType::index && header.number > last_commit_.number + 1;
  shows_damage_ = shows_damage_ || follows_damage || skips_a_version || header.type == FrameType::commit;

  ends_in_last_parity_ = has_index_ && header.type == FrameType::recovery;
  has_index_ = header.type == FrameType::index || ends_in_last_parity_;
  encloses_later_frame_ = false;
  frames_end_ = found.end();
}

/// Another archive is none of this one's business, unless it is a longer copy, as when a transfer has begun anew.
void TailCheck::meet_in_appended_archive(const FoundFrame& found) {
  if (found.position - found.header.offset == start_) {
    shows_damage_ = shows_damage_ || has_repeated_last_commit_;
    has_repeated_last_commit_ =
        found.header.offset == last_commit_.offset && found.header.payload_checksum == last_commit_.payload_checksum;
  }
}

/// After an index, a writer puts out the parity in one go, and waits for the disk only before the commit. So that is
/// where an interruption ends the file, and a cut anywhere else after the index is damage.
bool TailCheck::has_damaged_ending(std::uint64_t archive_bytes, ByteView ending) const {
  if (is_appended_archive_) {
    return false;
  }
  if (frames_end_ >= archive_bytes) {
    return frames_end_ > archive_bytes && (encloses_later_frame_ || ends_in_last_parity_);
  }

  using FrameSize = format::Commit::FrameSize;
  if (frames_end_ == start_) {
    return ending.size() >= sizeof(FrameSize) &&
           format::ByteReader{ending.last(sizeof(FrameSize))}.fixed<FrameSize>() == last_commit_.frame_bytes();
  }

  const std::uint64_t rest_bytes = archive_bytes - frames_end_;
  return has_index_ || rest_bytes > ending.size() || !may_start_header(ending.last(rest_bytes));
}

std::optional<Error> TailCheck::finish(std::uint64_t archive_bytes, ByteView ending) const {
  if (!shows_damage_ && !has_damaged_ending(archive_bytes, ending)) {
    return std::nullopt;
  }
  return Error{ErrorCode::damaged,
               fmt::format("what follows version {} is damaged, and seems to have been version {} or more",
                           last_commit_.number, last_commit_.number + std::uint64_t{1}),
               {Remedy::repair_or_read_version, last_commit_.number}};
}

void check_tail(const RandomAccessSource& source, const FrameHeader& last_commit) {
  const std::uint64_t start = last_commit.offset + last_commit.frame_bytes();
  if (start == source.size()) {
    return;
  }

  TailCheck check{last_commit};
  FrameCursor cursor{source, start};
  for (auto found = cursor.next(); found && !check.shows_damage(); found = cursor.next()) {
    check.meet(*found);
    if (found->is_in_place() && found->end() <= source.size()) {
      cursor.skip_payload();
    }
  }

  if (const std::optional<Error> damage = check.finish(source.size(), cursor.ending())) {
    throw Error{*damage};
  }
}

Error trailing_bytes(std::uint64_t count) {
  return {ErrorCode::damaged,
          fmt::format("{} after the archive's last commit {} no part of it: an unfinished add, or damage",
                      count == 1 ? "1 byte" : fmt::format("{} bytes", count), count == 1 ? "is" : "are")};
}

}  // namespace coffret::frames
