#include "salvage/survivors.hpp"

#include "frames/tail.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::salvage {
namespace {

using format::FrameType;

/// Any copy of the key frame will do. `header` is empty if it is lost.
void unlock_survivors(const RandomAccessSource& source, const std::vector<frames::FoundFrame>& frames, ByteView header,
                      crypto::Unsealer& unsealer, bool may_stay_locked) {
  const auto key =
      std::ranges::find(frames, FrameType::key, [](const frames::FoundFrame& frame) { return frame.header.type; });
  const auto is_sealed = [](const frames::FoundFrame& frame) { return frame.header.is_sealed(); };
  unsealer.declare(header.empty() ? key != frames.end() || std::ranges::any_of(frames, is_sealed)
                                  : format::Header::read(header).features.is_encrypted());

  if (unsealer.is_locked() && (!may_stay_locked || unsealer.passphrase() != nullptr)) {
    if (key == frames.end()) {
      format::fail_damaged("the archive is encrypted, and every copy of its key frame is lost");
    }
    unsealer.unlock(frames::read_frame(source, *key), header);
  }
}

/// Leaves out the frames in the commits' gaps, which are no part of any version.
Survivors with_commits(const RandomAccessSource& source, const std::vector<frames::FoundFrame>& frames) {
  Survivors survivors;
  std::vector<frames::FoundFrame>& kept = survivors.frames;

  for (const frames::FoundFrame& frame : frames) {
    // If the header is gone, only a commit tells which features the archive needs.
    frames::FoundCommit commit;
    if (frame.header.type == FrameType::commit &&
        frames::survives([&] { commit = frames::FoundCommit::of(frames::read_frame(source, frame)); }) &&
        (survivors.commits.empty() || commit.version_number() > survivors.commits.back().version_number())) {
      kept.erase(std::ranges::upper_bound(kept, commit.previous_commit_offset, {}, &frames::FoundFrame::position),
                 std::ranges::lower_bound(kept, commit.start_offset, {}, &frames::FoundFrame::position));
      survivors.commits.push_back(commit);
    }
    kept.push_back(frame);
  }
  return survivors;
}

void sort_by_type(Survivors& survivors) {
  catalog::BlockOffsets blocks;
  for (const frames::FoundFrame& frame : survivors.frames) {
    const format::FrameHeader& header = frame.header;
    if (header.type == FrameType::block) {
      blocks[header.number] = frame.position;
    } else if (header.type == FrameType::index && header.number > 0) {
      survivors.indexes.insert_or_assign(header.number, frame);
    }

    try {
      header.check_readable();
    } catch (const Error&) {
      survivors.first_unreadable = survivors.first_unreadable.value_or(header);
    }
  }
  survivors.block_offsets = std::make_shared<const catalog::BlockOffsets>(std::move(blocks));
}

void report_lost_bytes(const Survivors& survivors, bool has_header, std::uint64_t size, const Reporter& reporter) {
  std::uint64_t expected = has_header ? format::Header::size_bytes : 0;
  auto commit = survivors.commits.begin();

  for (const frames::FoundFrame& frame : survivors.frames) {
    if (frame.position > expected) {
      reporter.archive_problem(frames::damaged_range(expected, frame.position));
    }
    expected = frame.end();

    if (commit != survivors.commits.end() && commit->header.offset == frame.position &&
        ++commit != survivors.commits.end() && commit->previous_commit_offset == frame.position) {
      expected = std::max(expected, commit->start_offset);
    }
  }

  if (survivors.commits.empty() || survivors.commits.back().end() != expected) {
    reporter.archive_problem(
        {ErrorCode::damaged, fmt::format("the archive is truncated or damaged from byte {} on, and "
                                         "any entries that began after that are lost",
                                         expected)});
  } else if (expected < size) {
    reporter.archive_problem(frames::trailing_bytes(size - expected));
  }
}

}  // namespace

std::uint32_t Survivors::last_version_number() const {
  std::uint64_t number = commits.empty() ? 0 : commits.back().version_number();
  bool has_more = commits.empty() || frames.back().position >= commits.back().end();

  if (!indexes.empty() && indexes.rbegin()->first > number) {
    const auto is_of_later_version = [this](const frames::FoundFrame& frame) {
      return frame.position > indexes.rbegin()->second.position && frame.header.type != FrameType::recovery;
    };
    number = indexes.rbegin()->first;
    has_more = std::ranges::any_of(frames, is_of_later_version);
  }
  return static_cast<std::uint32_t>(std::min(number, format::max_index_records)) + (has_more ? 1 : 0);
}

Survivors find_survivors(const RestoredArchive& archive, crypto::Unsealer& unsealer, bool may_stay_locked,
                         const Reporter& reporter) {
  const std::vector<frames::FoundFrame> frames = archive.intact_frames(reporter);
  const Bytes start = frames::read_start(archive);
  if (frames.empty() && !format::Header::has_magic(start)) {
    throw Error{ErrorCode::not_an_archive, "not a Coffret archive, nor any part of one"};
  }

  const bool has_header = format::Header::has_magic(start) && frames::survives([&] { format::Header::read(start); });
  unlock_survivors(archive, frames, has_header ? start : ByteView{}, unsealer, may_stay_locked);

  Survivors survivors = with_commits(archive, frames);
  sort_by_type(survivors);

  if (archive.differs_from_damaged()) {
    reporter.archive_problem(
        {ErrorCode::damaged, "some bytes are damaged or out of place, and are read as restored as far as that goes"});
  }
  if (archive.has_rebuilt_end()) {
    reporter.archive_problem({ErrorCode::damaged, std::string{rebuilt_end_caveat}});
  }
  report_lost_bytes(survivors, has_header, archive.size(), reporter);
  return survivors;
}

}  // namespace coffret::salvage
