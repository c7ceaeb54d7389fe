#include "read/frame_scan.hpp"

#include "format/checksum.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <set>

namespace coffret::read {
namespace {

using format::FrameType;

/// No byte is read more often than this, however many headers lay claim to it.
constexpr std::size_t max_overlapping_frames = 16;

bool can_read_payload(const RandomAccessSource& source, const FoundFrame& found) {
  return found.header.stored_bytes <= format::max_stored_bytes && found.end() <= source.size();
}

/// Whether this release can read the frame is not asked yet, since it may be another archive's.
bool matches_checksum(const RandomAccessSource& source, const FoundFrame& found, Buffer& room) {
  const ByteSpan payload = room.reset(found.header.stored_bytes);
  if (!payload.empty()) {
    source.read_at(found.position + format::FrameHeader::size_bytes, payload);
  }
  return format::checksum(payload) == found.header.payload_checksum;
}

/// The lowest and the highest of some numbers, or of none.
struct NumberRange {
  std::int64_t lowest = std::numeric_limits<std::int64_t>::max();
  std::int64_t highest = -1;

  void add(std::int64_t number) {
    lowest = std::min(lowest, number);
    highest = std::max(highest, number);
  }
};

/// Where a run stands in the archive that it comes from.
struct RunPlace {
  RunPlace(const Run& run, std::uint32_t last_version_number)
      : shift{run.front().shift()}, start_offset{run.front().header.offset}, end_offset{run.back().stated_end()} {
    for (const ScannedFrame& frame : run) {
      const format::FrameHeader& header = frame.header;
      if (header.type == FrameType::block) {
        blocks.add(header.number);
      } else if (header.type == FrameType::catalog || header.type == FrameType::catalog_copy) {
        segments.add(2 * std::int64_t{header.number} + (header.type == FrameType::catalog_copy ? 1 : 0));
      }
      is_final = header.type == FrameType::commit && header.number >= last_version_number;
    }
  }

  bool can_follow(const RunPlace& before) const {
    return shift == before.shift ||
           (!before.is_final && start_offset >= before.end_offset && blocks.lowest > before.blocks.highest &&
            segments.lowest > before.segments.highest);
  }

  std::int64_t shift;
  std::uint64_t start_offset;
  std::uint64_t end_offset;
  NumberRange blocks;
  NumberRange segments;  ///< a copy counts as between its segment and the next
  bool is_final = false;
};

std::uint32_t highest_version_number(const std::vector<Run>& runs) {
  std::uint32_t highest = 0;
  for (const Run& run : runs) {
    for (const ScannedFrame& frame : run) {
      const bool is_of_version = frame.header.type == FrameType::index || frame.header.type == FrameType::commit;
      highest = std::max(highest, is_of_version ? frame.header.number : 0);
    }
  }
  return highest;
}

}  // namespace

std::vector<Run> scan_runs(const RandomAccessSource& source, const Reporter& reporter) {
  std::vector<Run> runs;
  std::multiset<std::uint64_t> ends_of_damaged;
  Buffer room;

  for (std::optional<FoundFrame> found = search_frame(source, 0); found;) {
    reporter.check_cancelled();
    reporter.progress({.content_bytes = found->position, .total_content_bytes = source.size()});
    ends_of_damaged.erase(ends_of_damaged.begin(), ends_of_damaged.upper_bound(found->position));

    ScannedFrame frame{*found};
    if (ends_of_damaged.size() < max_overlapping_frames && can_read_payload(source, frame)) {
      frame.has_intact_payload = matches_checksum(source, frame, room);
      if (!frame.has_intact_payload) {
        ends_of_damaged.insert(frame.end());
      }
    }

    if (runs.empty() || runs.back().back().end() != frame.position || runs.back().back().shift() != frame.shift()) {
      runs.emplace_back();
    }
    runs.back().push_back(frame);

    // The length of a damaged frame is not followed, since a part of the frame may be gone.
    found = search_frame(source, frame.has_intact_payload ? frame.end() : frame.position + 1);
  }
  return runs;
}

std::vector<Run> runs_in_sequence(std::vector<Run> runs) {
  std::map<std::int64_t, std::size_t> last_run_with_shift;
  for (std::size_t position = 0; position < runs.size(); ++position) {
    last_run_with_shift[runs[position].front().shift()] = position;
  }

  const std::uint32_t last_version_number = highest_version_number(runs);
  std::vector<Run> kept;
  std::vector<RunPlace> places;  // each with the highest numbers so far
  for (std::size_t position = 0; position < runs.size(); ++position) {
    RunPlace place{runs[position], last_version_number};
    const std::int64_t old_shift = places.empty() ? 0 : places.back().shift;
    if (place.shift != old_shift && last_run_with_shift[old_shift] > position) {
      continue;
    }

    // An inner archive starts later than the one around it, so of two runs that clash it has the smaller shift.
    while (!places.empty() && !place.can_follow(places.back()) && places.back().shift != 0 &&
           places.back().shift < place.shift) {
      places.pop_back();
      kept.pop_back();
    }

    if (!places.empty()) {
      if (!place.can_follow(places.back())) {
        continue;
      }
      place.blocks.add(places.back().blocks.highest);
      place.segments.add(places.back().segments.highest);
    }
    places.push_back(place);
    kept.push_back(std::move(runs[position]));
  }
  return kept;
}

}  // namespace coffret::read
