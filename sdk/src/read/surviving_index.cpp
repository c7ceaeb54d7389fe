#include "read/surviving_index.hpp"

#include <algorithm>

namespace coffret::read {
namespace {

using format::FrameType;

bool is_intact_segment(const ScannedFrame& frame) {
  const FrameType type = frame.header.type;
  return frame.has_intact_payload && (type == FrameType::catalog || type == FrameType::catalog_copy);
}

/// Whether both its position and its own offset put `inner` inside a frame, which must then be a damaged block.
bool is_enclosed(const ScannedFrame& inner, const std::vector<Run>& runs) {
  const auto encloses = [&inner](const ScannedFrame& outer) {
    return outer.position < inner.position && inner.position < outer.end() && inner.header.offset < outer.stated_end();
  };
  return std::any_of(runs.begin(), runs.end(),
                     [&](const Run& run) { return std::any_of(run.begin(), run.end(), encloses); });
}

}  // namespace

std::optional<SurvivingIndex> SurvivingIndex::find(const std::vector<Run>& runs, const ArchiveAccess& access,
                                                   codec::PayloadDecoder& decoder) {
  // Only parity and a commit may follow it.
  const auto may_be_index = [](const ScannedFrame& frame) {
    return frame.header.type != FrameType::commit && frame.header.type != FrameType::recovery;
  };
  const auto last_run =
      std::find_if(runs.rbegin(), runs.rend(), [&](const Run& run) { return std::ranges::any_of(run, may_be_index); });
  if (last_run == runs.rend()) {
    return std::nullopt;
  }

  // The index of a later version need not list every frame.
  const ScannedFrame& last = *std::find_if(last_run->rbegin(), last_run->rend(), may_be_index);
  SurvivingIndex index{access, decoder};
  if (last.header.type != FrameType::index || last.header.number != 1 || is_enclosed(last, runs) ||
      !index.load(last, runs) || !index.agrees_with(*last_run)) {
    return std::nullopt;
  }

  const auto anchor = std::find_if(runs.begin(), runs.end(), [](const Run& run) {
    return run.front().is_in_place() && std::any_of(run.begin(), run.end(), is_intact_segment);
  });
  if (anchor != runs.end() && !index.agrees_with(*anchor)) {
    return std::nullopt;
  }
  return index;
}

/// A frame that cannot be read is no evidence. If it is the archive's own, its fault is met again and reported.
template <class Record>
std::optional<Record> SurvivingIndex::try_parse(const ScannedFrame& frame) {
  try {
    return frame.has_intact_payload ? std::optional{decoder_.parse<Record>(access_.read(frame))} : std::nullopt;
  } catch (const Error&) {
    return std::nullopt;
  }
}

bool SurvivingIndex::load(const ScannedFrame& frame, const std::vector<Run>& runs) {
  std::optional<format::Index> index = try_parse<format::Index>(frame);
  if (!index) {
    return false;
  }

  index_ = *std::move(index);
  offset_ = frame.header.offset;
  std::sort(index_.segments.begin(), index_.segments.end(),
            [](const auto& left, const auto& right) { return left.number < right.number; });

  for (const Run& run : runs) {
    for (const ScannedFrame& other : run) {
      if (other.header.type == FrameType::block_map && agrees_with(other)) {
        map_frames_[other.header.number] = other;
      }
    }
  }
  return true;
}

bool SurvivingIndex::agrees_with(const Run& run) {
  return std::all_of(run.begin(), run.end(), [this](const ScannedFrame& frame) { return agrees_with(frame); });
}

bool SurvivingIndex::agrees_with(const ScannedFrame& frame) {
  const format::FrameHeader& header = frame.header;
  switch (header.type) {
    case FrameType::dictionary:
      return header.number >= 1 && header.number <= index_.dictionary_offsets.size() &&
             index_.dictionary_offsets[header.number - 1] == header.offset;
    case FrameType::block:
      return agrees_with_block(header);
    case FrameType::catalog:
    case FrameType::catalog_copy:
      return agrees_with_segment(frame);
    case FrameType::block_map: {
      const format::BlockMapRecord* record = index_.map_of(header.number);
      return record != nullptr && *record == format::BlockMapRecord{header.number, header.offset};
    }
    case FrameType::index:
      return header.offset == offset_;
    case FrameType::commit:
      return header.offset > offset_;
    default:
      return true;
  }
}

bool SurvivingIndex::agrees_with_segment(const ScannedFrame& frame) {
  const format::FrameHeader& header = frame.header;
  const auto record = std::partition_point(index_.segments.begin(), index_.segments.end(),
                                           [&](const auto& listed) { return listed.number < header.number; });
  if (record == index_.segments.end() || record->number != header.number ||
      header.offset != (header.type == FrameType::catalog ? record->offset : record->copy_offset)) {
    return false;
  }

  // Most archives have their first segment at the same offset.
  const std::optional<format::Segment> segment = try_parse<format::Segment>(frame);
  return !segment || format::SegmentOutline::of(*segment) == record->outline;
}

bool SurvivingIndex::agrees_with_block(const format::FrameHeader& header) {
  const format::BlockMapRecord* record = index_.map_of(header.number);
  if (record == nullptr) {
    return false;
  }

  if (std::exchange(open_map_number_, record->first_block) != record->first_block) {
    const auto frame = map_frames_.find(record->first_block);
    open_map_ = frame != map_frames_.end() ? try_parse<format::BlockMap>(frame->second) : std::nullopt;
  }
  return !open_map_ || open_map_->offset_at(header.number - record->first_block) == header.offset;
}

}  // namespace coffret::read
