#include "salvage/restored_archive.hpp"

namespace coffret::salvage {
namespace {

std::vector<format::ByteRange> all_ranges_of(const format::RecoveryGroup& group) {
  std::vector<format::ByteRange> ranges = group.covered_ranges();
  ranges.push_back(group.frames_range());
  return ranges;
}

}  // namespace

RestoredArchive::RestoredArchive(const RandomAccessSource& damaged, codec::ArchiveCodecs& codecs, ScanDepth depth,
                                 const Reporter& reporter)
    : damaged_{damaged},
      realigned_{damaged_, own_frames(scan_frames(damaged_, depth, reporter), damaged_, codecs, reporter)},
      groups_{find_groups(realigned_, realigned_.frames(), max_restorable_bytes(), reporter)},
      patched_{realigned_} {
  for (const SurvivingGroup& survivor : groups_) {
    for (const format::ByteRange& range : all_ranges_of(survivor.group)) {
      pending_[range.end()] = {range.offset, &survivor};
    }
  }

  // Only the groups that reach past the end can tell where the archive ends.
  repair_groups_in(realigned_.size(), std::numeric_limits<std::uint64_t>::max());
  size_ = patched_.size();
}

/// Parity gives back at most as much as there is of it. The addition allows for a group at either end that cannot be
/// restored in full.
std::uint64_t RestoredArchive::max_restorable_bytes() const {
  return 2 * damaged_.size() + 2 * format::max_recovery_group_bytes;
}

void RestoredArchive::repair_groups_in(std::uint64_t start, std::uint64_t end) const {
  for (auto range = pending_.upper_bound(start); range != pending_.end() && range->second.start < end;
       range = pending_.upper_bound(start)) {
    const SurvivingGroup& survivor = *range->second.group;
    repair_group(survivor, realigned_, patched_);

    for (const format::ByteRange& done : all_ranges_of(survivor.group)) {
      pending_.erase(done.end());
    }
  }
}

void RestoredArchive::read_at(std::uint64_t offset, ByteSpan buffer) const {
  const std::scoped_lock lock{mutex_};
  repair_groups_in(offset, offset + buffer.size());
  patched_.read_at(offset, buffer);
}

bool RestoredArchive::differs_from_damaged() const {
  const std::scoped_lock lock{mutex_};
  return realigned_.has_moved_bytes() || !patched_.patches().empty() || size_ != damaged_.size();
}

/// The frames of the scan, and those whose header a patch has brought back.
std::map<std::uint64_t, ScannedFrame> RestoredArchive::candidate_frames(const Reporter& reporter) const {
  constexpr std::uint64_t margin_bytes = format::FrameHeader::size_bytes;

  std::map<std::uint64_t, ScannedFrame> frames;
  for (const ScannedFrame& frame : realigned_.frames()) {
    frames.emplace_hint(frames.end(), frame.position, frame);
  }

  Buffer window;
  for (const auto& [offset, patch] : patched_.patches()) {
    reporter.check_cancelled();
    const std::uint64_t start = offset - std::min(offset, margin_bytes);
    patched_.read_at(start, window.reset(offset + patch.size_bytes + margin_bytes - start));

    for (std::size_t from = 0; const auto at = format::FrameHeader::search(window.view().subspan(from));) {
      from += *at + 1;
      const frames::FoundFrame found{start + from - 1, *format::FrameHeader::read(window.view().subspan(from - 1))};
      if (found.is_in_place()) {
        frames.emplace(found.position, ScannedFrame{found});
      }
    }
  }
  return frames;
}

std::vector<frames::FoundFrame> RestoredArchive::intact_frames(const Reporter& reporter) const {
  const std::scoped_lock lock{mutex_};
  while (!pending_.empty()) {
    reporter.check_cancelled();
    reporter.progress({.content_bytes = std::min(pending_.begin()->second.start, size_), .total_content_bytes = size_});
    repair_groups_in(0, pending_.begin()->first);
  }

  const auto is_patched = [this](const frames::FoundFrame& frame) {
    const auto after = patched_.patches().lower_bound(frame.end());
    return after != patched_.patches().begin() &&
           std::prev(after)->first + std::prev(after)->second.size_bytes > frame.position;
  };

  std::vector<frames::FoundFrame> intact;
  Buffer room;
  for (const auto& [offset, frame] : candidate_frames(reporter)) {
    const bool is_free = intact.empty() || intact.back().end() <= offset;
    if (is_free && (is_patched(frame) ? verify_payload(patched_, frame, room) : frame.has_intact_payload)) {
      intact.push_back(frame);
    }
  }
  return intact;
}

}  // namespace coffret::salvage
