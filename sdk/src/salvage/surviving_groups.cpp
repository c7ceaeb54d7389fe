#include "salvage/surviving_groups.hpp"

#include "frames/commits.hpp"

#include <algorithm>

namespace coffret::salvage {
namespace {

class ClaimedBytes {
 public:
  /// Claims all of the ranges, or none if any of them is taken.
  bool claim(const std::vector<format::ByteRange>& ranges) {
    if (std::ranges::any_of(ranges, [this](const format::ByteRange& range) { return is_taken(range); })) {
      return false;
    }

    for (const format::ByteRange& range : ranges) {
      by_end_[range.end()] = range;
    }
    return true;
  }

  bool is_taken(const format::ByteRange& range) const {
    const auto next = by_end_.upper_bound(range.offset);
    return next != by_end_.end() && next->second.overlaps(range);
  }

 private:
  std::map<std::uint64_t, format::ByteRange> by_end_;
};

void add_recovery_frame(const RandomAccessSource& source, const frames::FoundFrame& found,
                        std::map<std::uint64_t, SurvivingGroup>& groups) {
  const format::Frame frame = frames::read_frame(source, found);
  format::ByteReader in{frame.payload.view()};
  const format::RecoveryGroup group = format::RecoveryGroup::read(in);

  const std::uint32_t row = found.header.number / group.lanes;
  if (row < group.parity_rows && found.header.frame_bytes() == group.frame_bytes(row) &&
      group.frames_range().overlaps({found.header.offset, 1})) {
    SurvivingGroup& known = groups.try_emplace(group.frames_offset, SurvivingGroup{group}).first->second;
    if (known.group == group) {
      known.frames.emplace(found.header.number, found);
    }
  }
}

}  // namespace

std::vector<SurvivingGroup> find_groups(const RandomAccessSource& source, const std::vector<ScannedFrame>& frames,
                                        std::uint64_t max_covered_bytes, const Reporter& reporter) {
  std::map<std::uint64_t, SurvivingGroup> groups;
  ClaimedBytes gaps;

  const auto add = [&](const frames::FoundFrame& frame) {
    if (frame.header.type == format::FrameType::recovery) {
      add_recovery_frame(source, frame, groups);
    } else if (frame.header.type == format::FrameType::commit) {
      const format::Commit commit = format::Commit::read(frames::read_frame(source, frame));
      gaps.claim({{commit.previous_commit_offset, commit.start_offset - commit.previous_commit_offset}});
    }
  };

  for (const ScannedFrame& frame : frames) {
    reporter.check_cancelled();
    if (frame.has_intact_payload) {
      frames::survives([&] { add(frame); });
    }
  }

  // A later group that covers an earlier one's bytes has them in its gap, whether or not its commit is left to say so.
  std::vector<SurvivingGroup> chosen;
  ClaimedBytes claimed;
  for (auto each = groups.rbegin(); each != groups.rend(); ++each) {
    const format::RecoveryGroup& group = each->second.group;
    std::vector<format::ByteRange> ranges = group.covered_ranges();
    ranges.push_back(group.frames_range());

    if (group.covered_bytes() <= max_covered_bytes && !gaps.is_taken({group.frames_offset, 1}) &&
        claimed.claim(ranges)) {
      max_covered_bytes -= group.covered_bytes();
      chosen.push_back(std::move(each->second));
    }
  }
  return chosen;
}

}  // namespace coffret::salvage
