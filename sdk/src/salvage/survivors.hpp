// Survivors are the frames that are left of a damaged archive. A salvage reads by them, and so relies on neither the
// header, the commits nor the indexes (damage.md).
#pragma once

#include "catalog/layout.hpp"
#include "salvage/restored_archive.hpp"

namespace coffret::salvage {

/// The intact frames of a restored archive, without those in its gaps.
struct Survivors {
  std::vector<frames::FoundFrame> frames;               ///< by offset
  std::vector<frames::FoundCommit> commits;             ///< by version
  std::map<std::uint32_t, frames::FoundFrame> indexes;  ///< by version
  std::shared_ptr<const catalog::BlockOffsets> block_offsets;

  /// The first frame that needs a newer release or a higher limit.
  std::optional<format::FrameHeader> first_unreadable;

  /// Counts one that has neither an index nor a commit, too.
  std::uint32_t last_version_number() const;
};

/// Reports what is damaged. An encrypted archive is unlocked, unless `may_stay_locked` is set and there is no
/// passphrase.
Survivors find_survivors(const RestoredArchive& archive, crypto::Unsealer& unsealer, bool may_stay_locked,
                         const Reporter& reporter);

/// Takes the version's index or, if that is lost, makes up for it.
catalog::Layout salvage_layout(const catalog::ArchiveAccess& access, const Survivors& survivors,
                               std::uint32_t version_number, const Reporter& reporter);

}  // namespace coffret::salvage
