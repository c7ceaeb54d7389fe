#include "frames/version_frames.hpp"

#include "crypto/seal.hpp"
#include "format/checksum.hpp"
#include "frames/bad_sectors.hpp"
#include "frames/frame_cursor.hpp"

#include <fmt/core.h>

namespace coffret::frames {
namespace {

std::uint64_t checksum_of_range(const RandomAccessSource& source, std::uint64_t start, std::uint64_t end,
                                const Reporter& reporter) {
  format::RunningChecksum checksum;
  for (Buffer buffer; start < end; start += buffer.size()) {
    reporter.check_cancelled();
    read_around_damage(source, start, buffer.reset(std::min(end - start, format::mebibyte)));
    checksum.add(buffer.view());
  }
  return checksum.value();
}

}  // namespace

bool visit_version_frames(const RandomAccessSource& source, std::uint64_t start, const FoundCommit& commit,
                          const Reporter& reporter, const std::function<void(const FoundFrame&)>& visit) {
  bool is_intact = true;
  const auto report = [&](const Error& error) {
    is_intact = false;
    reporter.archive_problem(error);
  };

  // If the commit before is lost, so is the start of the gap, and both versions are visited.
  const bool follows_on = commit.previous_commit_offset < start;
  if (follows_on && start < commit.start_offset) {
    if (checksum_of_range(source, start, commit.start_offset, reporter) != commit.gap_checksum) {
      report(damaged_range(start, commit.start_offset).within("what an unfinished version has left"));
    }
    start = commit.start_offset;
  }

  FrameCursor cursor{source, start};
  for (std::uint64_t position = start; position < commit.end();) {
    reporter.check_cancelled();
    const std::optional<FoundFrame> found = cursor.next_in_place();
    if (!found || found->position != position) {
      report(damaged_range(position, found ? found->position : commit.end()));
    }
    if (!found) {
      break;
    }

    visit(*found);
    position = found->end();
  }

  if (is_intact && !follows_on) {
    report({ErrorCode::damaged, fmt::format("the commit of version {} is lost", commit.version_number() - 1)});
  }
  return is_intact;
}

void verify_stored_bytes(const RandomAccessSource& source, const FoundCommit& last, const Reporter& reporter) {
  const bool is_encrypted = format::Header::read(read_start(source)).features.is_encrypted();
  const auto verify = [&](const FoundFrame& found) {
    try {
      crypto::check_seal_flag(read_frame(source, found).header, is_encrypted);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::damaged) {
        throw;
      }
      reporter.archive_problem(error);
    }
  };

  std::uint64_t start = format::Header::size_bytes;
  for (const FoundCommit& commit : find_commits(source, last)) {
    visit_version_frames(source, std::exchange(start, commit.end()), commit, reporter, verify);
  }
}

}  // namespace coffret::frames
