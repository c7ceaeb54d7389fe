#include "frames/commits.hpp"

#include "frames/bad_sectors.hpp"
#include "frames/frame_cursor.hpp"
#include "frames/frame_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace coffret::frames {
namespace {

std::optional<format::Frame> read_if_commit(const RandomAccessSource& source, const std::optional<FoundFrame>& found) {
  std::optional<format::Frame> frame;
  if (found && found->is_in_place() && found->header.type == format::FrameType::commit) {
    survives([&] { frame = read_frame(source, *found); });
  }
  return frame;
}

/// What the last bytes state if they are a commit's; 0 if there are too few.
format::Commit::FrameSize final_frame_bytes(const RandomAccessSource& source) {
  std::array<std::uint8_t, sizeof(format::Commit::FrameSize)> tail{};
  if (source.size() >= tail.size()) {
    read_around_damage(source, source.size() - tail.size(), tail);
  }
  return format::ByteReader{tail}.fixed<format::Commit::FrameSize>();
}

std::optional<format::Frame> commit_at_end(const RandomAccessSource& source) {
  const std::uint64_t frame_bytes = final_frame_bytes(source);
  const std::optional<FoundFrame> found = frame_at(source, source.size() - frame_bytes);
  return found && found->end() == source.size() ? read_if_commit(source, found) : std::nullopt;
}

/// Steps from frame to frame, and calls `visit` with each intact commit.
template <class Visit>
void search_commits(const RandomAccessSource& source, Visit&& visit) {
  for (FrameCursor cursor{source, format::Header::size_bytes}; const auto found = cursor.next_in_place();) {
    if (std::optional<format::Frame> commit = read_if_commit(source, found)) {
      visit(*std::move(commit));
    }
  }
}

std::optional<FoundCommit> commit_before(const RandomAccessSource& source, const FoundCommit& later) {
  const std::optional<format::Frame> frame = read_if_commit(source, frame_at(source, later.previous_commit_offset));

  FoundCommit commit;
  const bool is_found = frame && survives([&] { commit = FoundCommit::of(*frame); }) &&
                        commit.version_number() + 1 == later.version_number() && commit.end() <= later.start_offset;
  return is_found ? std::optional{commit} : std::nullopt;
}

/// For a chain of commits that is broken.
std::vector<FoundCommit> search_commits_before(const RandomAccessSource& source, const FoundCommit& later) {
  std::vector<FoundCommit> commits;
  search_commits(source, [&](const format::Frame& frame) {
    const std::uint32_t number = frame.header.number;
    if (number < later.version_number() && frame.header.offset + frame.header.frame_bytes() <= later.start_offset &&
        (commits.empty() || number > commits.back().version_number())) {
      survives([&] { commits.push_back(FoundCommit::of(frame)); });
    }
  });
  return commits;
}

}  // namespace

FoundCommit find_last_commit(const RandomAccessSource& source) {
  std::optional<format::Frame> last = commit_at_end(source);
  const Bytes start = read_start(source);
  if (last && !format::Header::has_magic(start)) {
    format::fail_damaged("the archive's header is damaged");
  }
  format::Header::read(start);

  if (!last) {
    search_commits(source, [&last](format::Frame frame) { last = std::move(frame); });
  }
  if (!last) {
    format::fail_damaged("the archive is truncated, or its end is damaged");
  }

  format::check_limit(last->header.number, format::max_index_records, "the number of versions");
  return FoundCommit::of(*last);
}

std::vector<FoundCommit> find_commits(const RandomAccessSource& source, const FoundCommit& last) {
  std::vector<FoundCommit> commits{last};
  while (commits.back().version_number() > 1) {
    const std::optional<FoundCommit> before = commit_before(source, commits.back());
    if (!before) {
      const std::vector<FoundCommit> rest = search_commits_before(source, commits.back());
      commits.insert(commits.end(), rest.rbegin(), rest.rend());
      break;
    }
    commits.push_back(*before);
  }

  std::reverse(commits.begin(), commits.end());
  return commits;
}

const FoundCommit& commit_of_version(const std::vector<FoundCommit>& commits, std::uint32_t number) {
  const auto commit = std::ranges::lower_bound(commits, number, {}, &FoundCommit::version_number);
  if (commit == commits.end() || commit->version_number() != number) {
    format::fail_damaged(fmt::format("the commit of version {} is damaged", number));
  }
  return *commit;
}

void check_version_number(std::uint32_t number, std::uint32_t last_number) {
  if (number == 0 || number > last_number) {
    throw Error{ErrorCode::invalid_argument,
                fmt::format("there is no version {}; the archive has {}", number,
                            last_number == 1 ? "only version 1" : fmt::format("versions 1 to {}", last_number))};
  }
}

}  // namespace coffret::frames
