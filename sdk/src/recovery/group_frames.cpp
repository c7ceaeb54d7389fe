#include "recovery/group_frames.hpp"

#include "format/checksum.hpp"

#include <algorithm>

namespace coffret::recovery {
namespace {

using format::FrameHeader;

/// Fills in all around a parity shard that is in its place already.
void complete_frame(ByteSpan frame, FrameHeader header, ByteView description, ByteView checksums) {
  const ByteSpan payload = frame.subspan(FrameHeader::size_bytes);
  std::copy(description.begin(), description.end(), payload.begin());
  std::copy(checksums.begin(), checksums.end(), payload.last(checksums.size()).begin());

  header.stored_bytes = static_cast<std::uint32_t>(payload.size());
  header.decoded_bytes = header.stored_bytes;
  header.payload_checksum = format::checksum(payload);
  std::ranges::copy(format::serialized(header), frame.begin());
}

}  // namespace

Shards lane_of(const format::RecoveryGroup& group, const Shards& shards, std::uint32_t lane) {
  Shards picked(group.data_rows);
  for (std::uint32_t row = 0; row < group.data_rows; ++row) {
    picked[row] = shards[group.shard_at(row, lane)];
  }
  return picked;
}

Bytes make_frames(const format::RecoveryGroup& group, const Shards& shards, WorkerPool* workers) {
  const ErasureCode code{group.data_rows, group.parity_rows, group.shard_bytes};
  const Bytes description = format::serialized(group);
  Bytes frames(group.frames_range().size_bytes);

  // Each row's frame of the first lane.
  std::vector<ByteSpan> rows;
  for (std::uint8_t* start = frames.data(); rows.size() < group.parity_rows;) {
    rows.emplace_back(start, group.frame_bytes(static_cast<std::uint32_t>(rows.size())));
    start += group.lanes * rows.back().size();
  }

  const auto make_lane = [&](std::size_t lane) {
    const auto place_in = [lane](ByteSpan row) { return ByteSpan{row.data() + lane * row.size(), row.size()}; };

    const Shards data = lane_of(group, shards, static_cast<std::uint32_t>(lane));
    format::ByteWriter checksums;
    for (const std::uint8_t* shard : data) {
      checksums.fixed(format::shard_checksum({shard, group.shard_bytes}));
    }

    Shards parity;
    for (const ByteSpan row : rows) {
      parity.push_back(place_in(row).data() + FrameHeader::size_bytes + description.size());
    }
    code.encode(data, parity);

    for (std::uint32_t row = 0; row < group.parity_rows; ++row) {
      const ByteSpan place = place_in(rows[row]);
      complete_frame(place,
                     {.type = format::FrameType::recovery,
                      .flags = 0,
                      .offset = group.frames_offset + (place.data() - frames.data()),
                      .number = static_cast<std::uint32_t>(std::size_t{row} * group.lanes + lane)},
                     description, group.carries_checksums(row) ? checksums.view() : ByteView{});
    }
  };

  WorkerPool on_the_spot{1, "cft-protect"};
  (workers != nullptr ? *workers : on_the_spot).run_each(group.lanes, make_lane);
  return frames;
}

}  // namespace coffret::recovery
