// Finding an archive's versions. None of this needs its key.
#pragma once

#include <coffret/io.hpp>

#include "format/commit.hpp"

#include <vector>

namespace coffret::read {

struct FoundCommit : format::Commit {
  format::FrameHeader header;

  std::uint32_t version_number() const { return header.number; }
  std::uint64_t end() const { return header.offset + header.frame_bytes(); }

  static FoundCommit of(const format::Frame& frame) { return {Commit::read(frame), frame.header}; }
};

/// Also checks the archive's header.
FoundCommit find_last_commit(const RandomAccessSource& source);

/// A version whose commit is damaged must not pass for one that was never finished. Throws ErrorCode::damaged if what
/// follows `last` ends as only a finished version does.
void check_is_latest(const RandomAccessSource& source, const FoundCommit& last);

/// From the first version to that of `last`, without those whose commit is damaged.
std::vector<FoundCommit> find_commits(const RandomAccessSource& source, const FoundCommit& last);

/// Throws ErrorCode::invalid_argument unless an archive with this many versions has that one.
void check_version_number(std::uint32_t number, std::uint32_t last_number);

}  // namespace coffret::read
