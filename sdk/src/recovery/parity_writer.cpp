#include "recovery/parity_writer.hpp"

#include "base/assert.hpp"
#include "recovery/group_frames.hpp"

#include <algorithm>

namespace coffret::recovery {
namespace {

// Each is a whole number of the one before, and a page is a whole number of shards.
constexpr std::size_t page_bytes = format::mebibyte;
constexpr std::uint64_t due_group_bytes = 32 * format::mebibyte;

/// A share of little data would fit in a sector or two, which are lost whole. With this many rows, a sector lies
/// between the first frame with checksums and the second, and between the third and the last. They are also at least
/// six, and two sectors take no more than five shards.
std::uint32_t rows_to_outlast_two_sectors(std::uint32_t shard_bytes) {
  constexpr std::size_t sector_bytes = 4096;
  const std::size_t frame_bytes = format::FrameHeader::size_bytes + shard_bytes;
  const std::size_t frames_per_sector = (sector_bytes + frame_bytes - 1) / frame_bytes;
  return static_cast<std::uint32_t>(3 * (frames_per_sector + 1));
}

}  // namespace

void ParityWriter::cover(std::uint64_t offset, ByteView bytes) {
  COFFRET_ASSERT(ranges_.empty() || offset >= ranges_.back().offset + ranges_.back().size_bytes);

  if (bytes.empty()) {
    return;
  }

  if (ranges_.empty() || ranges_.back().end() != offset) {
    ranges_.push_back({offset});
  }
  ranges_.back().size_bytes += bytes.size();
  hold(bytes);
}

void ParityWriter::hold(ByteView bytes) {
  while (!bytes.empty()) {
    const std::size_t used_bytes = held_bytes_ % page_bytes;
    if (used_bytes == 0) {
      pages_.emplace_back(page_bytes);
    }

    const std::size_t count = std::min(bytes.size(), page_bytes - used_bytes);
    std::copy_n(bytes.begin(), count, pages_.back().data() + used_bytes);
    held_bytes_ += count;
    bytes = bytes.subspan(count);
  }
}

bool ParityWriter::is_group_due() const {
  return held_bytes_ >= 2 * due_group_bytes;
}

Bytes ParityWriter::take_due_group(std::uint64_t frames_offset) {
  COFFRET_ASSERT(is_group_due());

  std::vector<format::ByteRange> taken;
  for (std::uint64_t left = due_group_bytes; left > 0; left -= taken.back().size_bytes) {
    format::ByteRange& oldest = ranges_.front();
    taken.push_back({oldest.offset, std::min(oldest.size_bytes, left)});

    oldest = {taken.back().end(), oldest.size_bytes - taken.back().size_bytes};
    if (oldest.size_bytes == 0) {
      ranges_.pop_front();
    }
  }

  Bytes frames = frames_of(format::RecoveryGroup::plan(std::move(taken), frames_offset, 0, permyriad_));
  pages_.erase(pages_.begin(), pages_.begin() + due_group_bytes / page_bytes);
  held_bytes_ -= due_group_bytes;
  return frames;
}

format::RecoveryGroup ParityWriter::plan_last_group(std::uint64_t frames_offset, std::uint64_t commit_bytes) const {
  auto group = format::RecoveryGroup::plan({ranges_.begin(), ranges_.end()}, frames_offset,
                                           static_cast<std::uint32_t>(commit_bytes), permyriad_);
  if (group.lanes == 1) {
    constexpr std::uint32_t max_rows = 255;
    group.parity_rows =
        std::clamp(rows_to_outlast_two_sectors(group.shard_bytes), group.parity_rows, max_rows - group.data_rows);
  }
  return group;
}

Bytes ParityWriter::take_last_group(const format::RecoveryGroup& group, ByteView commit) {
  hold(commit);
  return frames_of(group);
}

Bytes ParityWriter::frames_of(const format::RecoveryGroup& group) {
  Bytes zeros(group.shard_bytes);
  Shards shards(group.shard_count(), zeros.data());

  const std::uint64_t covered_bytes = group.covered_bytes();
  for (std::uint64_t start = 0; start < covered_bytes; start += group.shard_bytes) {
    shards[start / group.shard_bytes] = pages_[start / page_bytes].data() + start % page_bytes;
  }
  return make_frames(group, shards);
}

}  // namespace coffret::recovery
