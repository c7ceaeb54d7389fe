// A VersionList says which versions an archive has and where their frames are. They are found by the commits, or by a
// salvage, and the rest of a reader need not know which. The readers of an archive's versions share one list.
#pragma once

#include "catalog/layout.hpp"
#include "reader/read_context.hpp"
#include "salvage/parity_fallback.hpp"
#include "salvage/survivors.hpp"

#include <mutex>

namespace coffret::reader {

/// Safe to use from several threads.
class VersionList {
 public:
  virtual ~VersionList() = default;

  virtual const RandomAccessSource& source() const = 0;
  virtual std::uint32_t last_number() const = 0;

  /// Without those that are damaged.
  virtual const std::vector<frames::FoundCommit>& commits() const = 0;
  virtual frames::FoundCommit commit_of(std::uint32_t number) const;
  virtual catalog::Layout layout_of(const catalog::ArchiveAccess& access, std::uint32_t number,
                                    const Reporter& reporter) const = 0;

  /// The size of the tail, which belongs to no version.
  virtual std::uint64_t tail_bytes() const { return 0; }

  /// Null unless this is a salvage.
  virtual const salvage::Survivors* survivors() const { return nullptr; }

  /// Null in a salvage, which has restored all that it can already, and if nobody observes problems.
  virtual salvage::ParityFallback* fallback() const { return nullptr; }

  /// The same, if the archive has parity.
  virtual frames::Fallback* fallback_for_frames() const { return nullptr; }

  /// The number of the version that the options ask for. Throws if there is no such version.
  std::uint32_t wanted_number(const ReaderOptions& options) const;
};

class CommittedVersions final : public VersionList {
 public:
  /// Finds the last commit. The others are found when they are first wanted.
  CommittedVersions(const RandomAccessSource& source, std::shared_ptr<salvage::ParityFallback> fallback)
      : source_{source}, fallback_{std::move(fallback)}, last_{frames::find_last_commit(source)} {}

  const RandomAccessSource& source() const override { return source_; }
  std::uint32_t last_number() const override { return last_.version_number(); }
  const std::vector<frames::FoundCommit>& commits() const override;
  frames::FoundCommit commit_of(std::uint32_t number) const override;
  catalog::Layout layout_of(const catalog::ArchiveAccess& access, std::uint32_t number,
                            const Reporter& reporter) const override;
  std::uint64_t tail_bytes() const override { return source_.size() - last_.end(); }
  salvage::ParityFallback* fallback() const override { return fallback_.get(); }
  frames::Fallback* fallback_for_frames() const override {
    return last_.recovery_bytes > 0 ? fallback_.get() : nullptr;
  }

 private:
  const RandomAccessSource& source_;
  std::shared_ptr<salvage::ParityFallback> fallback_;
  frames::FoundCommit last_;

  mutable std::mutex mutex_;
  mutable std::vector<frames::FoundCommit> commits_;
};

class SalvagedVersions final : public VersionList {
 public:
  /// Scans the source, reports its damage, and unlocks it if it can.
  SalvagedVersions(const RandomAccessSource& damaged, ReadContext& context);

  const RandomAccessSource& source() const override { return restored_; }
  std::uint32_t last_number() const override { return survivors_.last_version_number(); }
  const std::vector<frames::FoundCommit>& commits() const override { return survivors_.commits; }
  catalog::Layout layout_of(const catalog::ArchiveAccess& access, std::uint32_t number,
                            const Reporter& reporter) const override;
  const salvage::Survivors* survivors() const override { return &survivors_; }

 private:
  salvage::RestoredArchive restored_;
  salvage::Survivors survivors_;
};

}  // namespace coffret::reader
