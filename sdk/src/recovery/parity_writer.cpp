#include "recovery/parity_writer.hpp"

#include "base/assert.hpp"
#include "recovery/group_frames.hpp"

#include <algorithm>

namespace coffret::recovery {
namespace {

/// A whole number of shards.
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

void ParityWriter::cover(std::uint64_t offset, SharedBytes bytes) {
  COFFRET_ASSERT(ranges_.empty() || offset >= ranges_.back().offset + ranges_.back().size_bytes);

  if (bytes.view.empty()) {
    return;
  }

  if (ranges_.empty() || ranges_.back().end() != offset) {
    ranges_.push_back({offset});
  }
  ranges_.back().size_bytes += bytes.view.size();
  held_bytes_ += bytes.view.size();
  held_.push_back(std::move(bytes));
}

bool ParityWriter::is_group_due(std::uint64_t coming_bytes) const {
  return held_bytes_ + coming_bytes >= 2 * due_group_bytes;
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

  return take_frames_of(format::RecoveryGroup::plan(std::move(taken), frames_offset, 0, permyriad_));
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
  held_.push_back(SharedBytes::copy_of(commit));
  held_bytes_ += commit.size();
  return take_frames_of(group);
}

Bytes ParityWriter::take_frames_of(const format::RecoveryGroup& group) {
  const std::deque<SharedBytes> kept_alive = held_;
  Bytes zeros(group.shard_bytes);
  Shards shards(group.shard_count(), zeros.data());

  // A shard that lies in one piece is used where it is, and only read. The others are gathered.
  std::vector<Bytes> gathered;
  std::size_t shard = 0;
  for (std::uint64_t left_bytes = group.covered_bytes(); left_bytes > 0; ++shard) {
    const std::size_t size_bytes = std::min<std::uint64_t>(left_bytes, group.shard_bytes);
    left_bytes -= size_bytes;

    if (held_.front().view.size() >= group.shard_bytes) {
      shards[shard] = const_cast<std::uint8_t*>(held_.front().view.data());
      drop_first(size_bytes);
      continue;
    }

    shards[shard] = gathered.emplace_back(group.shard_bytes).data();
    for (std::size_t filled_bytes = 0; filled_bytes < size_bytes;) {
      const std::size_t count = std::min(held_.front().view.size(), size_bytes - filled_bytes);
      std::copy_n(held_.front().view.begin(), count, shards[shard] + filled_bytes);
      drop_first(count);
      filled_bytes += count;
    }
  }
  return make_frames(group, shards, &workers_);
}

void ParityWriter::drop_first(std::size_t size_bytes) {
  held_bytes_ -= size_bytes;
  held_.front().view = held_.front().view.subspan(size_bytes);
  if (held_.front().view.empty()) {
    held_.pop_front();
  }
}

}  // namespace coffret::recovery
