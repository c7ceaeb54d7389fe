// The first half of salvage: which frames of a damaged archive are left (container.md, "Salvage").
#pragma once

#include "base/reporter.hpp"
#include "read/layout.hpp"

#include <vector>

namespace coffret::read {

struct Survivors {
  std::vector<FoundFrame> frames;
  std::vector<FoundCommit> commits;
  bool is_guess = false;  ///< no index has confirmed that they are the archive's own

  /// Counts one that has no commit, too.
  std::uint32_t last_version_number() const;
};

/// Scans the whole source, and reports what is damaged. An encrypted archive is unlocked, unless `may_stay_locked` is
/// set and there is no passphrase.
Survivors find_survivors(const RandomAccessSource& source, codec::ArchiveCodecs& codecs, crypto::Unsealer& unsealer,
                         bool may_stay_locked, const Reporter& reporter);

/// The second half: rebuilds the index of one version.
Layout salvage_layout(const ArchiveAccess& access, const Survivors& survivors, std::uint32_t version_number,
                      const Reporter& reporter);

}  // namespace coffret::read
