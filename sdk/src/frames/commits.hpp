// Finding an archive's versions. None of this needs its key.
#pragma once

#include <coffret/io.hpp>

#include "format/commit.hpp"

#include <vector>

namespace coffret::frames {

struct FoundCommit : format::Commit {
  format::FrameHeader header;

  std::uint32_t version_number() const { return header.number; }
  std::uint64_t end() const { return header.offset + header.frame_bytes(); }

  static FoundCommit of(const format::Frame& frame) { return {Commit::read(frame), frame.header}; }
};

/// Also checks the archive's header.
FoundCommit find_last_commit(const RandomAccessSource& source);

/// From the first version to that of `last`, without those whose commit is damaged.
std::vector<FoundCommit> find_commits(const RandomAccessSource& source, const FoundCommit& last);

/// `commits` is such a list. Throws ErrorCode::damaged if it lacks that version.
const FoundCommit& commit_of_version(const std::vector<FoundCommit>& commits, std::uint32_t number);

/// Throws ErrorCode::invalid_argument unless an archive with this many versions has that one.
void check_version_number(std::uint32_t number, std::uint32_t last_number);

}  // namespace coffret::frames
