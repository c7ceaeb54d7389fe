// A Layout says where the frames of one version are: it is that version's commit and index. ArchiveAccess has all that
// it takes to read those frames.
#pragma once

#include <coffret/io.hpp>

#include "codec/archive_codecs.hpp"
#include "crypto/unsealer.hpp"
#include "format/index.hpp"
#include "frames/commits.hpp"
#include "frames/fallback.hpp"
#include "frames/frame_file.hpp"

#include <map>

namespace coffret::catalog {

/// All that it takes to get at what an archive's frames hold.
struct ArchiveAccess {
  const RandomAccessSource& source;
  codec::ArchiveCodecs& codecs;
  const crypto::Unsealer& unsealer;
  frames::Fallback* fallback = nullptr;  ///< for a frame that is damaged, if parity may restore it

  /// Verified and unsealed. `session` is the one that it must be of, if that is known.
  format::Frame read(const frames::FoundFrame& found, std::optional<format::Session> session = {}) const;
};

using BlockOffsets = std::map<format::BlockNumber, std::uint64_t>;

struct Layout {
  format::Index index;
  frames::FoundCommit commit;

  /// Set by salvage, in place of the block maps. The commit may then be lost, and have only its number.
  std::shared_ptr<const BlockOffsets> salvaged_blocks{};
};

/// The intact header of this frame, if it lies at this offset and states so.
std::optional<frames::FoundFrame> expected_frame(const RandomAccessSource& source, std::uint64_t offset,
                                                 format::FrameType type, std::uint32_t number);

/// Tells the unsealer what the header says, which is known to be valid.
void declare_encryption(const RandomAccessSource& source, crypto::Unsealer& unsealer);

/// Unlocks an encrypted archive with its first frame.
void unlock_archive(const RandomAccessSource& source, crypto::Unsealer& unsealer);

/// Authenticates the commit, and reads its index.
Layout read_layout(const ArchiveAccess& access, const frames::FoundCommit& commit);

}  // namespace coffret::catalog
