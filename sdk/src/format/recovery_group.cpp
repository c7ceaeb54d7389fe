#include "format/recovery_group.hpp"

#include "format/checksum.hpp"

#include <array>

namespace coffret::format {
namespace {

/// The length of a Reed-Solomon code word over bytes.
constexpr std::uint64_t max_lane_shards = 255;

/// A sector seldom starts where a shard does, so it takes two with it.
constexpr std::uint64_t min_parity_rows = 2;

constexpr std::uint64_t max_earlier_ranges = 8;
constexpr std::uint64_t whole_permyriad = 10000;

std::uint64_t divided_up(std::uint64_t amount, std::uint64_t divisor) {
  return (amount + divisor - 1) / divisor;
}

/// Each row is turned by another amount, so that damage at even distances does not pile up in one lane.
const std::array<std::uint64_t, max_lane_shards>& row_turns() {
  static const auto turns = [] {
    std::array<std::uint64_t, max_lane_shards> each{};
    for (std::size_t row = 0; row < each.size(); ++row) {
      each[row] = checksum(std::array{static_cast<std::uint8_t>(row)}) >> 32;
    }
    return each;
  }();
  return turns;
}

bool has_valid_shape(const RecoveryGroup& group) {
  const std::uint64_t row_bytes = std::uint64_t{group.lanes} * group.shard_bytes;
  if (row_bytes == 0 || group.shard_bytes > RecoveryGroup::full_shard_bytes || group.parity_rows == 0 ||
      std::uint64_t{group.data_rows} + group.parity_rows > max_lane_shards ||
      group.frames_offset > max_file_bytes / 2 ||
      (group.shard_bytes < RecoveryGroup::full_shard_bytes && group.lanes > 1)) {
    return false;
  }

  std::uint64_t end = 0;
  for (const ByteRange& range : group.earlier_ranges) {
    if (range.size_bytes == 0 || range.offset < end || range.offset > group.frames_offset ||
        range.size_bytes > group.frames_offset - range.offset) {
      return false;
    }
    end = range.end();
  }
  return end > 0 && group.data_rows == divided_up(group.covered_bytes(), row_bytes) &&
         group.lanes <= divided_up(group.covered_bytes(), group.shard_bytes);
}

}  // namespace

RecoveryGroup RecoveryGroup::plan(std::vector<ByteRange> earlier_ranges, std::uint64_t frames_offset,
                                  std::uint32_t tail_bytes, std::uint32_t permyriad) {
  RecoveryGroup group{
      .frames_offset = frames_offset, .earlier_ranges = std::move(earlier_ranges), .tail_bytes = tail_bytes};
  group.shard_bytes = static_cast<std::uint32_t>(std::min<std::uint64_t>(group.covered_bytes(), full_shard_bytes));

  // The longest code word in which the parity has exactly its share.
  const std::uint64_t most_parity = max_lane_shards * permyriad / (whole_permyriad + permyriad);
  const std::uint64_t most_data = most_parity * whole_permyriad / permyriad;

  const std::uint64_t shards = divided_up(group.covered_bytes(), group.shard_bytes);
  group.lanes = static_cast<std::uint32_t>(divided_up(shards, most_data));
  group.data_rows = static_cast<std::uint32_t>(divided_up(shards, group.lanes));
  group.parity_rows = static_cast<std::uint32_t>(
      std::max(min_parity_rows, divided_up(std::uint64_t{group.data_rows} * permyriad, whole_permyriad)));
  return group;
}

std::vector<ByteRange> RecoveryGroup::covered_ranges() const {
  std::vector<ByteRange> ranges = earlier_ranges;
  if (tail_bytes > 0) {
    ranges.push_back({frames_range().end(), tail_bytes});
  }
  return ranges;
}

std::uint64_t RecoveryGroup::covered_bytes() const {
  std::uint64_t total = tail_bytes;
  for (const ByteRange& range : earlier_ranges) {
    total += range.size_bytes;
  }
  return total;
}

std::size_t RecoveryGroup::shard_at(std::uint32_t row, std::uint32_t lane) const {
  return std::size_t{row} * lanes + (lane + row_turns()[row]) % lanes;
}

bool RecoveryGroup::carries_checksums(std::uint32_t parity_row) const {
  return parity_row == 0 || parity_row == parity_rows / 3 || parity_row == 2 * parity_rows / 3 ||
         parity_row == parity_rows - 1;
}

std::uint64_t RecoveryGroup::frame_bytes(std::uint32_t parity_row) const {
  ByteWriter description;
  write(description);

  const std::uint64_t checksum_bytes = carries_checksums(parity_row) ? data_rows * sizeof(std::uint32_t) : 0;
  return FrameHeader::size_bytes + description.view().size() + shard_bytes + checksum_bytes;
}

ByteRange RecoveryGroup::frames_range() const {
  ByteRange range{frames_offset};
  for (std::uint32_t row = 0; row < parity_rows; ++row) {
    range.size_bytes += lanes * frame_bytes(row);
  }
  return range;
}

void RecoveryGroup::write(ByteWriter& out) const {
  out.varint(frames_offset);
  out.varint(shard_bytes);
  out.varint(lanes);
  out.varint(data_rows);
  out.varint(parity_rows);

  out.varint(earlier_ranges.size());
  for (const ByteRange& range : earlier_ranges) {
    out.varint(range.offset);
    out.varint(range.size_bytes);
  }
  out.varint(tail_bytes);
}

RecoveryGroup RecoveryGroup::read(ByteReader& in) {
  RecoveryGroup group{in.varint(), in.varint32(), in.varint32(), in.varint32(), in.varint32()};
  group.earlier_ranges.resize(in.limited(max_earlier_ranges, "the number of ranges in a recovery group"));
  for (ByteRange& range : group.earlier_ranges) {
    range = {in.varint(), in.varint()};
  }
  group.tail_bytes = in.varint32();

  if (!has_valid_shape(group)) {
    fail_damaged("a recovery group is not valid");
  }

  const std::uint64_t row_bytes = std::uint64_t{group.lanes} * group.shard_bytes;
  check_limit(std::max(group.data_rows, group.parity_rows) * row_bytes, max_recovery_group_bytes,
              "the size of a recovery group");
  return group;
}

std::uint32_t shard_checksum(ByteView shard) {
  return static_cast<std::uint32_t>(checksum(shard));
}

}  // namespace coffret::format
