#include "read/survivors.hpp"

#include "read/surviving_index.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::read {
namespace {

using format::FrameType;

std::vector<FoundFrame> intact_frames(const std::vector<Run>& runs) {
  std::vector<FoundFrame> frames;
  for (const Run& run : runs) {
    std::copy_if(run.begin(), run.end(), std::back_inserter(frames),
                 [](const ScannedFrame& frame) { return frame.has_intact_payload; });
  }
  return frames;
}

/// Any copy of the key frame will do. `header` is empty if it is lost.
void unlock_survivors(const RandomAccessSource& source, const std::vector<FoundFrame>& frames, ByteView header,
                      crypto::Unsealer& unsealer, bool may_stay_locked) {
  const auto key = std::ranges::find(frames, FrameType::key, [](const FoundFrame& frame) { return frame.header.type; });
  const auto is_sealed = [](const FoundFrame& frame) { return frame.header.is_sealed(); };
  unsealer.declare(header.empty() ? key != frames.end() || std::ranges::any_of(frames, is_sealed)
                                  : format::Header::read(header).features.is_encrypted());

  if (unsealer.is_locked() && (!may_stay_locked || unsealer.passphrase())) {
    if (key == frames.end()) {
      format::fail_damaged("the archive is encrypted, and every copy of its key frame is lost");
    }
    unsealer.unlock(read_frame(source, *key), header);
  }
}

/// Also leaves out the frames in their gaps, which are no part of any version.
std::vector<FoundCommit> take_commits(const RandomAccessSource& source, std::vector<FoundFrame>& frames) {
  std::vector<FoundCommit> commits;
  std::vector<FoundFrame> kept;

  for (const FoundFrame& frame : frames) {
    // If the header is gone, only a commit tells which features the archive needs.
    FoundCommit commit;
    if (frame.header.type == FrameType::commit &&
        survives([&] { commit = FoundCommit::of(read_frame(source, frame)); }) &&
        (commits.empty() || commit.version_number() > commits.back().version_number())) {
      if (!commits.empty() && commit.previous_commit_offset == commits.back().header.offset) {
        const auto at = [&kept](std::uint64_t offset) {
          return std::ranges::partition_point(kept, [offset](const auto& each) { return each.header.offset < offset; });
        };
        kept.erase(std::min(at(commits.back().end()), at(commit.start_offset)), at(commit.start_offset));
      }
      commits.push_back(commit);
    }
    kept.push_back(frame);
  }

  frames = std::move(kept);
  return commits;
}

void report_gaps(const Survivors& survivors, bool has_header, std::uint64_t size, const Reporter& reporter) {
  std::uint64_t expected = has_header ? format::Header::size_bytes : 0;
  std::int64_t shift = 0;
  auto commit = survivors.commits.begin();

  for (const FoundFrame& frame : survivors.frames) {
    if (frame.position > expected) {
      reporter.archive_problem(damaged_range(expected, frame.position));
    } else if (frame.shift() != shift) {
      reporter.archive_problem(
          {ErrorCode::damaged, fmt::format("bytes are missing or repeated before byte {}", frame.position)});
    }
    expected = frame.end();
    shift = frame.shift();

    if (commit != survivors.commits.end() && commit->header.offset == frame.header.offset &&
        ++commit != survivors.commits.end() && commit->previous_commit_offset == frame.header.offset) {
      expected += commit->start_offset - std::min(commit->start_offset, frame.stated_end());
    }
  }

  if (survivors.frames.empty() || survivors.frames.back().header.type != FrameType::commit) {
    reporter.archive_problem(
        {ErrorCode::damaged, fmt::format("the archive is truncated or damaged from byte {} on, and "
                                         "any entries that began after that are lost",
                                         expected)});
  } else if (expected < size) {
    reporter.archive_problem(trailing_bytes(size - expected));
  }
}

}  // namespace

std::uint32_t Survivors::last_version_number() const {
  if (commits.empty()) {
    return 1;
  }

  const bool has_more = frames.back().header.offset > commits.back().header.offset;
  return std::min<std::uint32_t>(commits.back().version_number(), format::max_index_records) + (has_more ? 1 : 0);
}

Survivors find_survivors(const RandomAccessSource& source, codec::ArchiveCodecs& codecs, crypto::Unsealer& unsealer,
                         bool may_stay_locked, const Reporter& reporter) {
  const Bytes start = read_start(source);
  const bool has_header = format::Header::has_magic(start) && survives([&] { format::Header::read(start); });

  std::vector<Run> runs = scan_runs(source, reporter);
  Survivors survivors{.frames = intact_frames(runs_in_sequence(runs)), .is_guess = true};
  if (survivors.frames.empty() && !format::Header::has_magic(start)) {
    throw Error{ErrorCode::not_an_archive, "not a Coffret archive, nor any part of one"};
  }
  unlock_survivors(source, survivors.frames, has_header ? start : ByteView{}, unsealer, may_stay_locked);

  if (!unsealer.is_locked()) {
    codec::PayloadDecoder decoder{codecs};
    if (std::optional<SurvivingIndex> index = SurvivingIndex::find(runs, {source, codecs, unsealer}, decoder)) {
      std::erase_if(runs, [&](const Run& run) { return !index->agrees_with(run); });
      survivors = {.frames = intact_frames(runs)};
    }
  }

  survivors.commits = take_commits(source, survivors.frames);
  report_gaps(survivors, has_header, source.size(), reporter);
  return survivors;
}

}  // namespace coffret::read
