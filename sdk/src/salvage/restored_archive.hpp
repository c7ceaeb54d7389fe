// The best that can be had of a damaged archive's original bytes: its own frames back at their offsets, and what is
// lost rebuilt from parity. Repair copies it, salvage takes its intact frames, and a reader turns to it where it meets
// damage. So none of the three gets less than another.
#pragma once

#include "codec/archive_codecs.hpp"
#include "frames/bad_sectors.hpp"
#include "salvage/group_repair.hpp"

#include <mutex>

namespace coffret::salvage {

/// It needs no key, and is safe to use from several threads. A recovery group is repaired when it is first read. What
/// cannot be restored reads as wrong bytes, so a frame from here is verified like any other.
class RestoredArchive final : public RandomAccessSource {
 public:
  /// Scans the source, which outlives it.
  RestoredArchive(const RandomAccessSource& damaged, codec::ArchiveCodecs& codecs, ScanDepth depth,
                  const Reporter& reporter);

  std::uint64_t size() const override { return size_; }
  void read_at(std::uint64_t offset, ByteSpan buffer) const override;

  /// Repairs every group. After a scan of the payloads, the result is each frame that is intact now, by offset.
  std::vector<frames::FoundFrame> intact_frames(const Reporter& reporter) const;

  /// Whether anything that has been read so far had to be put back or rebuilt.
  bool differs_from_damaged() const;

  bool has_moved_bytes() const { return realigned_.has_moved_bytes(); }

  /// Whether parity has given back the end. Nothing then tells whether more versions followed it.
  bool has_rebuilt_end() const { return size_ > realigned_.size(); }

  /// Whether enough comes before its header for that to be the start of an archive that held this one. If it is as
  /// long as the damaged file, that header is only the copy which a small archive has in its parity.
  bool may_be_stored_in_another() const {
    return damaged_.size() != size_ && realigned_.header_position() >= min_inner_start;
  }

  /// Whether so little is left that the whole cannot be restored. It may then be too long to search through.
  bool is_mostly_lost() const { return size_ > max_restorable_bytes(); }

  const std::vector<SurvivingGroup>& groups() const { return groups_; }

 private:
  struct PendingRange {
    std::uint64_t start;
    const SurvivingGroup* group;
  };

  std::uint64_t max_restorable_bytes() const;
  void repair_groups_in(std::uint64_t start, std::uint64_t end) const;
  std::map<std::uint64_t, ScannedFrame> candidate_frames(const Reporter& reporter) const;

  frames::ForgivingSource damaged_;
  RealignedSource realigned_;
  std::vector<SurvivingGroup> groups_;
  std::uint64_t size_ = 0;

  mutable std::mutex mutex_;
  mutable PatchedSource patched_;
  mutable std::map<std::uint64_t, PendingRange> pending_;  // of the groups that are not repaired yet, by their end
};

/// For an archive that `has_rebuilt_end`.
inline constexpr std::string_view rebuilt_end_caveat =
    "the archive was truncated, and the end of a version is restored; if later versions followed, they are lost";

}  // namespace coffret::salvage
