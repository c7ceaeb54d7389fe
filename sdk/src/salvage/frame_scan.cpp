#include "salvage/frame_scan.hpp"

#include "format/checksum.hpp"
#include "format/header.hpp"
#include "frames/frame_cursor.hpp"

#include <set>

namespace coffret::salvage {
namespace {

/// No byte is read more often than this, however many headers lay claim to it.
constexpr std::size_t max_overlapping_frames = 16;

/// Up to here, sums of offsets and shifts cannot overflow.
constexpr std::uint64_t max_frame_offset = std::uint64_t{1} << 61;

constexpr std::uint64_t read_step_bytes = 4 * format::mebibyte;

bool is_followed_in_line(const RandomAccessSource& source, const frames::FoundFrame& found) {
  const std::optional<frames::FoundFrame> next = frames::frame_at(source, found.end());
  return next && next->shift() == found.shift();
}

}  // namespace

// Whether this release can read the frame is not asked, since it may be another archive's.
bool verify_payload(const RandomAccessSource& source, const frames::FoundFrame& found, Buffer& room) {
  if (found.header.stored_bytes > format::max_stored_bytes || found.end() > source.size()) {
    return false;
  }

  format::RunningChecksum checksum;
  for (std::uint64_t start = found.position + format::FrameHeader::size_bytes; start < found.end();
       start += room.size()) {
    source.read_at(start, room.reset(std::min(found.end() - start, read_step_bytes)));
    checksum.add(room.view());
  }
  return checksum.value() == found.header.payload_checksum;
}

FrameScan scan_frames(const RandomAccessSource& source, ScanDepth depth, const Reporter& reporter) {
  FrameScan scan;
  std::multiset<std::uint64_t> ends_of_damaged;
  Buffer room;

  for (frames::FrameCursor cursor{source, 0}; const auto found = cursor.next();) {
    reporter.check_cancelled();
    reporter.progress({.content_bytes = found->position, .total_content_bytes = source.size()});
    ends_of_damaged.erase(ends_of_damaged.begin(), ends_of_damaged.upper_bound(found->position));

    ScannedFrame frame{*found};
    const bool is_block = frame.header.type == format::FrameType::block;
    if (depth == ScanDepth::headers && is_block && is_followed_in_line(source, frame)) {
      frame.has_intact_payload = true;
    } else if (ends_of_damaged.size() < max_overlapping_frames && verify_payload(source, frame, room)) {
      frame.has_intact_payload = true;
      scan.holds_archives = scan.holds_archives || (is_block && format::FrameHeader::search(room.view()));
    } else if (frame.end() <= source.size()) {
      ends_of_damaged.insert(frame.end());
    }

    if (frame.header.offset >= format::Header::size_bytes && frame.header.offset <= max_frame_offset) {
      scan.frames.push_back(frame);
    }

    // The length of a damaged frame is not followed, since a part of the frame may be gone.
    if (frame.has_intact_payload) {
      cursor.skip_payload();
    }
  }
  return scan;
}

}  // namespace coffret::salvage
