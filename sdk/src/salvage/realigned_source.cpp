#include "salvage/realigned_source.hpp"

#include <algorithm>
#include <array>
#include <set>

namespace coffret::salvage {
namespace {

/// Each try hashes a frame.
constexpr std::size_t max_rejoin_tries = 16;

/// Where the longest runs start in which both have the same bytes.
std::vector<std::size_t> longest_common_runs(ByteView left, ByteView right) {
  std::set<std::pair<std::size_t, std::size_t>, std::greater<>> runs;  // length and start
  for (std::size_t start = 0; start < left.size(); ++start) {
    const std::size_t end = std::mismatch(left.begin() + start, left.end(), right.begin() + start).first - left.begin();
    if (end > start) {
      runs.emplace(end - start, start);
    }
    if (runs.size() > max_rejoin_tries) {
      runs.erase(std::prev(runs.end()));
    }
    start = end;
  }

  std::vector<std::size_t> starts(runs.size());
  std::ranges::transform(runs, starts.begin(), [](const auto& run) { return run.second; });
  return starts;
}

}  // namespace

RealignedSource::RealignedSource(const RandomAccessSource& damaged, OwnFrames own)
    : damaged_{damaged}, size_{damaged.size()}, frames_{std::move(own.frames)} {
  if (frames_.empty()) {
    return;
  }

  const ScannedFrame first_by_position = frames_.front();
  const ScannedFrame last_by_position = frames_.back();
  keep_best_copies();
  find_header(first_by_position);

  // Nothing follows the last commit if a copy of it ends the file, or if a range was only moved, which keeps the size.
  const ScannedFrame& last = frames_.back();
  const bool is_repeated_at_end =
      last_by_position.header.offset == last.header.offset && last_by_position.end() == damaged.size();
  const bool has_no_tail =
      last.header.type == format::FrameType::commit && (is_repeated_at_end || last.stated_end() == damaged.size());
  size_ = has_no_tail ? last.stated_end() : damaged.size() + last.shift();

  // Frames that may be of a later version must not go unnoticed, so there is a tail where they would be.
  size_ = std::max(size_, own.doubtful_end);

  for (auto frame = frames_.begin(); frame != frames_.end(); ++frame) {
    if (frame->shift() != shifts_.rbegin()->second) {
      shifts_[frame->header.offset] = frame->shift();
    }

    const auto next = std::next(frame);
    if (!frame->has_intact_payload && next != frames_.end() && next->shift() < frame->shift() &&
        frame->stated_end() <= next->header.offset) {
      frame->has_intact_payload = rejoin_after_repeat(*frame, next->shift());
    }
    frame->position = frame->header.offset;
  }
}

/// Of a repeated frame, an intact copy; if possible, the one that lies in line with the frame before.
void RealignedSource::keep_best_copies() {
  std::ranges::stable_sort(frames_, {}, [](const ScannedFrame& frame) { return frame.header.offset; });

  std::vector<ScannedFrame> best;
  for (const ScannedFrame& frame : frames_) {
    if (best.empty() || best.back().header.offset != frame.header.offset) {
      best.push_back(frame);
      continue;
    }

    const std::int64_t shift_before = best.size() > 1 ? best.end()[-2].shift() : 0;
    if (std::pair{frame.has_intact_payload, frame.shift() == shift_before} >=
        std::pair{best.back().has_intact_payload, best.back().shift() == shift_before}) {
      best.back() = frame;
    }
  }
  frames_ = std::move(best);
}

/// The header has moved with the first frame, unless it is still at the start and no other archive's frame follows it.
void RealignedSource::find_header(const ScannedFrame& first_by_position) {
  const auto is_header_at = [this](std::int64_t shift) {
    std::array<std::uint8_t, format::Header::size_bytes> bytes{};
    read_shifted(0, shift, bytes);
    return format::Header::has_magic(bytes);
  };

  const std::optional<frames::FoundFrame> after_start = frames::frame_at(damaged_, format::Header::size_bytes);
  const bool is_start_foreign =
      after_start && after_start->is_in_place() && after_start->position != first_by_position.position;

  const std::int64_t shift = frames_.front().shift();
  shifts_[0] = !is_header_at(shift) && is_header_at(0) && !is_start_foreign ? 0 : shift;
}

/// A range that is repeated inside a frame reads the same with the frame's shift as with the next one's. The frame is
/// whole again if it changes from one to the other there.
bool RealignedSource::rejoin_after_repeat(const ScannedFrame& frame, std::int64_t next_shift) {
  const format::FrameHeader& header = frame.header;
  if (header.stored_bytes > std::min(format::max_stored_bytes, damaged_.size())) {
    return false;
  }

  const std::uint64_t start = header.offset + format::FrameHeader::size_bytes;
  Buffer early{header.stored_bytes};
  Buffer late{header.stored_bytes};
  read_shifted(start, frame.shift(), early.span());
  read_shifted(start, next_shift, late.span());

  for (const std::size_t joint : longest_common_runs(early.view(), late.view())) {
    format::RunningChecksum checksum;
    checksum.add(early.view().first(joint));
    checksum.add(late.view().subspan(joint));

    if (checksum.value() == header.payload_checksum) {
      shifts_[start + joint] = next_shift;
      return true;
    }
  }
  return false;
}

void RealignedSource::read_at(std::uint64_t offset, ByteSpan buffer) const {
  while (!buffer.empty()) {
    const auto next = shifts_.upper_bound(offset);
    const std::uint64_t count =
        next == shifts_.end() ? buffer.size() : std::min<std::uint64_t>(buffer.size(), next->first - offset);

    read_shifted(offset, std::prev(next)->second, buffer.first(count));
    offset += count;
    buffer = buffer.subspan(count);
  }
}

void RealignedSource::read_shifted(std::uint64_t offset, std::int64_t shift, ByteSpan buffer) const {
  const std::int64_t start = static_cast<std::int64_t>(offset) - shift;
  const std::int64_t begin = std::max<std::int64_t>(start, 0);
  const std::int64_t end = std::min(start + std::ssize(buffer), static_cast<std::int64_t>(damaged_.size()));

  if (end - begin < std::ssize(buffer)) {
    std::ranges::fill(buffer, 0);
  }
  if (begin < end) {
    damaged_.read_at(begin, buffer.subspan(begin - start, end - begin));
  }
}

RealignedSource::Cut RealignedSource::cut_around(std::uint64_t offset) const {
  const auto shift_at = [this](std::uint64_t at) { return std::prev(shifts_.upper_bound(at))->second; };
  const auto next = std::ranges::upper_bound(frames_, offset, {}, &ScannedFrame::position);

  // With no frame before it, the bytes may still be where they were. With none after it, they may end with the file.
  return {next == frames_.begin() ? 0 : shift_at(offset), next == frames_.end() ? 0 : shift_at(next->position)};
}

bool RealignedSource::has_moved_bytes() const {
  return size_ != damaged_.size() || shifts_.size() > 1 || shifts_.begin()->second != 0;
}

}  // namespace coffret::salvage
