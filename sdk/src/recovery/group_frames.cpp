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

Bytes make_frames(const format::RecoveryGroup& group, const Shards& shards) {
  const ErasureCode code{group.data_rows, group.parity_rows, group.shard_bytes};
  const Bytes description = format::serialized(group);
  Bytes frames(group.frames_range().size_bytes);

  // Each row's frame of the lane at hand.
  std::vector<ByteSpan> places;
  for (std::uint8_t* start = frames.data(); places.size() < group.parity_rows;) {
    places.emplace_back(start, group.frame_bytes(static_cast<std::uint32_t>(places.size())));
    start += group.lanes * places.back().size();
  }

  for (std::uint32_t lane = 0; lane < group.lanes; ++lane) {
    const Shards data = lane_of(group, shards, lane);
    format::ByteWriter checksums;
    for (const std::uint8_t* shard : data) {
      checksums.fixed(format::shard_checksum({shard, group.shard_bytes}));
    }

    Shards parity;
    for (const ByteSpan place : places) {
      parity.push_back(place.data() + FrameHeader::size_bytes + description.size());
    }
    code.encode(data, parity);

    for (std::uint32_t row = 0; row < group.parity_rows; ++row) {
      ByteSpan& place = places[row];
      complete_frame(place,
                     {.type = format::FrameType::recovery,
                      .flags = 0,
                      .offset = group.frames_offset + (place.data() - frames.data()),
                      .number = row * group.lanes + lane},
                     description, group.carries_checksums(row) ? checksums.view() : ByteView{});
      place = {place.data() + place.size(), lane + 1 < group.lanes ? place.size() : 0};
    }
  }
  return frames;
}

}  // namespace coffret::recovery
