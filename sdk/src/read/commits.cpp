#include "read/commits.hpp"

#include "format/recovery_group.hpp"
#include "read/frame_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace coffret::read {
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
    source.read_at(source.size() - tail.size(), tail);
  }
  return format::ByteReader{tail}.fixed<format::Commit::FrameSize>();
}

std::optional<format::Frame> commit_at_end(const RandomAccessSource& source) {
  const std::uint64_t frame_bytes = final_frame_bytes(source);
  const std::optional<FoundFrame> found = frame_at(source, source.size() - frame_bytes);
  return found && found->end() == source.size() ? read_if_commit(source, found) : std::nullopt;
}

/// Walks from frame to frame, and calls `visit` with each intact commit.
template <class Visit>
void search_commits(const RandomAccessSource& source, Visit&& visit) {
  for (auto found = search_frame_in_place(source, format::Header::size_bytes); found;
       found = search_frame_in_place(source, found->end())) {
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

/// Where the commit ends that a recovery frame covers; 0 if it covers none.
std::uint64_t covered_commit_end(const RandomAccessSource& source, const FoundFrame& found) {
  const format::Frame frame = read_frame(source, found);
  format::ByteReader in{frame.payload.view()};
  const format::RecoveryGroup group = format::RecoveryGroup::read(in);
  return group.tail_bytes > 0 ? group.covered_ranges().back().end() : 0;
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

void check_is_latest(const RandomAccessSource& source, const FoundCommit& last) {
  if (last.end() == source.size()) {
    return;
  }

  bool has_index = false;
  bool ends_with_commit_header = false;
  std::uint64_t planned_end = 0;
  for (auto found = search_frame_in_place(source, last.end()); found;
       found = search_frame_in_place(source, found->end())) {
    has_index = has_index || found->header.type == format::FrameType::index;
    ends_with_commit_header = found->header.type == format::FrameType::commit && found->end() == source.size();

    if (found->header.type == format::FrameType::recovery) {
      survives([&] { planned_end = covered_commit_end(source, *found); });
    }
  }

  // A commit that was cut short, and then filled up by the next writer, was never finished.
  const format::Commit::FrameSize stated_bytes = final_frame_bytes(source);
  const bool is_padded = stated_bytes >> 24 == format::gap_padding;
  const bool has_room_for_commit = (has_index && ends_with_commit_header) || planned_end == source.size();
  if ((has_index && stated_bytes == last.header.frame_bytes()) || (has_room_for_commit && !is_padded)) {
    format::fail_damaged(
        fmt::format("the commit of version {} is damaged\n"
                    "  --at {} reads the version before, and \"coffret repair\" mends what it can",
                    last.version_number() + 1, last.version_number()));
  }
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

void check_version_number(std::uint32_t number, std::uint32_t last_number) {
  if (number == 0 || number > last_number) {
    throw Error{ErrorCode::invalid_argument,
                fmt::format("there is no version {}; the archive has {}", number,
                            last_number == 1 ? "only version 1" : fmt::format("versions 1 to {}", last_number))};
  }
}

}  // namespace coffret::read
