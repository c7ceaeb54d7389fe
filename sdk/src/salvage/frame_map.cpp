#include "salvage/frame_map.hpp"

#include "crypto/seal.hpp"
#include "format/commit.hpp"
#include "format/recovery_group.hpp"

#include <algorithm>

namespace coffret::salvage {
namespace {

using format::FrameType;

bool is_in_order(const std::map<std::uint64_t, std::uint64_t>& ranks, std::uint64_t offset, std::uint64_t rank) {
  const auto may_precede = [](std::uint64_t first, std::uint64_t second) {
    return first < second || (first == second && first % 2 == 0);
  };

  const auto before = ranks.lower_bound(offset);
  const auto after = ranks.upper_bound(offset);
  return (before == ranks.begin() || may_precede(std::prev(before)->second, rank)) &&
         (after == ranks.end() || may_precede(rank, after->second));
}

}  // namespace

void FrameMap::add(const ScannedFrame& frame, const RandomAccessSource& source, codec::PayloadDecoder& decoder) {
  const format::FrameHeader& header = frame.header;
  note(header.offset,
       {header.type, header.number, frame.stated_end(), header.payload_checksum, frame.has_intact_payload});

  if (header.type != FrameType::recovery) {
    is_encrypted_ = header.is_sealed() || header.type == FrameType::key;
  }
  if (!frame.has_intact_payload || header.type == FrameType::block) {
    return;
  }

  try {
    note_listed(frames::read_frame(source, frame), decoder);
  } catch (const Error&) {
    // A frame that cannot be read is no evidence. If it is the archive's own, its fault is met again and reported.
  }
}

void FrameMap::note(std::uint64_t offset, const Known& frame) {
  Known& known = frames_.try_emplace(offset, frame).first->second;
  if (!known.is_intact && (frame.checksum || known.end == 0)) {
    known = frame;
  }

  const std::uint64_t number = frame.number;
  switch (frame.type) {
    case FrameType::block:
      ranks_[blocks][offset] = 2 * number + 1;
      break;
    case FrameType::catalog:
    case FrameType::catalog_copy:
      ranks_[segments][offset] = 4 * number + (frame.type == FrameType::catalog ? 1 : 3);
      break;
    // An unfinished version may have left an index, and a part of a commit, with the number of the one after it. The
    // first version has no such forerunner.
    case FrameType::index:
      ranks_[versions][offset] = 4 * number + (number == 1 ? 1 : 0);
      break;
    case FrameType::commit:
      ranks_[versions][offset] = 4 * number + (number == 1 || known.is_intact ? 3 : 0);
      break;
    default:
      break;
  }
}

void FrameMap::note_listed(const format::Frame& frame, codec::PayloadDecoder& decoder) {
  const format::FrameHeader& header = frame.header;

  if (header.type == FrameType::commit) {
    const format::Commit commit = format::Commit::read(frame);
    note(commit.index_offset, {FrameType::index, header.number});
    if (header.number > 1) {
      note(commit.previous_commit_offset, {FrameType::commit, header.number - 1});
    }
  } else if (header.is_sealed()) {
    // Encryption hides any archive that is stored inside, so the rest is not needed.
  } else if (header.type == FrameType::recovery) {
    note_recovery_group(frame);
  } else if (header.type == FrameType::index) {
    note_index(decoder.parse<format::Index>(frame), header.offset);
  } else if (header.type == FrameType::catalog || header.type == FrameType::catalog_copy) {
    note_segment(header.number, decoder.parse<format::Segment>(frame));
  } else if (header.type == FrameType::block_map) {
    std::uint32_t number = header.number;
    for (const std::uint64_t offset : decoder.parse<format::BlockMap>(frame).offsets) {
      note(offset, {FrameType::block, number++});
    }
  }
}

void FrameMap::note_segment(std::uint32_t number, const format::Segment& segment) {
  constexpr std::size_t max_chunks_of_block = 4;
  outlines_[number] = format::SegmentOutline::of(segment);

  segment.for_each_chunk([this](const format::Extent& chunk) {
    if (chunk.chunk->digest && chunks_[chunk.chunk->block].size() < max_chunks_of_block) {
      chunks_[chunk.chunk->block].push_back(chunk);
    }
  });
}

std::span<const format::Extent> FrameMap::chunks_in(format::BlockNumber block) const {
  const auto found = chunks_.find(block);
  return found != chunks_.end() ? std::span{found->second} : std::span<const format::Extent>{};
}

void FrameMap::note_index(const format::Index& index, std::uint64_t offset) {
  for (const format::SegmentRecord& record : index.segments) {
    outlines_.try_emplace(record.number, record.outline);
    note(record.offset, {FrameType::catalog, record.number});
    if (record.copy_offset != 0) {
      note(record.copy_offset, {FrameType::catalog_copy, record.number});
    }
  }

  for (const format::BlockMapRecord& record : index.block_maps) {
    note(record.offset, {FrameType::block_map, record.first_block});
  }

  // Readers do not check these two, so another writer may have left them too low.
  const auto is_below_next = [&index](const auto& record) { return record.number < index.next_segment; };
  if (std::ranges::all_of(index.segments, is_below_next) &&
      (index.block_maps.empty() || index.block_maps.back().first_block < index.next_block)) {
    ranks_[blocks][offset] = 2 * std::uint64_t{index.next_block};
    ranks_[segments][offset] = 4 * std::uint64_t{index.next_segment};
  }
}

void FrameMap::note_recovery_group(const format::Frame& frame) {
  format::ByteReader in{frame.payload.view()};
  const format::RecoveryGroup group = format::RecoveryGroup::read(in);

  // The group of an unfinished version describes frames that were never written, so only those before this one count.
  if (!noted_groups_.insert(group.frames_offset).second) {
    return;
  }

  std::uint64_t offset = group.frames_offset;
  for (std::uint32_t row = 0; row < group.parity_rows; ++row) {
    const std::uint64_t frame_bytes = group.frame_bytes(row);
    for (std::uint32_t lane = 0; lane < group.lanes && offset < frame.header.offset; ++lane, offset += frame_bytes) {
      note(offset, {FrameType::recovery, row * group.lanes + lane, offset + frame_bytes});
    }
  }
}

void FrameMap::merge(const FrameMap& other) {
  for (const auto& [offset, frame] : other.frames_) {
    note(offset, frame);
  }
  for (const Series series : {blocks, segments}) {
    ranks_[series].insert(other.ranks_[series].begin(), other.ranks_[series].end());
  }

  chunks_.insert(other.chunks_.begin(), other.chunks_.end());
  outlines_.insert(other.outlines_.begin(), other.outlines_.end());
  is_encrypted_ = is_encrypted_ ? is_encrypted_ : other.is_encrypted_;
}

FrameMap::Likeness FrameMap::compare(const FrameMap& other) const {
  if (is_encrypted_ && other.is_encrypted_ && is_encrypted_ != other.is_encrypted_) {
    return Likeness::contradiction;
  }

  Likeness best = Likeness::none;
  for (const auto& [number, outline] : other.outlines_) {
    const auto known = outlines_.find(number);
    if (known != outlines_.end() && known->second != outline) {
      return Likeness::contradiction;
    }
    best = known != outlines_.end() ? Likeness::same_place : best;
  }

  for (const Series series : {blocks, segments, versions}) {
    for (const auto& [offset, rank] : other.ranks_[series]) {
      if (!is_in_order(ranks_[series], offset, rank)) {
        return Likeness::contradiction;
      }
    }
  }

  for (const auto& [offset, frame] : other.frames_) {
    const Likeness likeness = compare_frame(offset, frame);
    if (likeness == Likeness::contradiction) {
      return likeness;
    }
    best = std::max(best, likeness);
  }
  return best;
}

FrameMap::Likeness FrameMap::compare_frame(std::uint64_t offset, const Known& frame) const {
  const auto at = frames_.lower_bound(offset);
  const auto after = frames_.upper_bound(offset);
  if ((at != frames_.begin() && std::prev(at)->second.end > offset) ||
      (after != frames_.end() && after->first < frame.end)) {
    return Likeness::contradiction;
  }
  if (at == after) {
    return Likeness::none;
  }

  const Known& known = at->second;
  const bool were_both_seen = known.checksum && frame.checksum;
  if (known.type != frame.type || known.number != frame.number ||
      (were_both_seen && known.checksum != frame.checksum) ||
      (known.end != 0 && frame.end != 0 && known.end != frame.end)) {
    return Likeness::contradiction;
  }

  if (were_both_seen && (frame.type == FrameType::block || frame.type == FrameType::catalog)) {
    return Likeness::same_content;
  }
  const bool is_commonplace =
      format::is_commonplace(frame.type) || (frame.type == FrameType::catalog && frame.number == 0);
  return is_commonplace ? Likeness::none : Likeness::same_place;
}

bool FrameMap::fits_in_lost_block(std::uint64_t start, std::uint64_t end) const {
  const auto after = frames_.upper_bound(start);
  if (after != frames_.end() && after->first < end) {
    return false;
  }
  if (after == frames_.begin() || std::prev(after)->second.end <= start) {
    return true;
  }

  const Known& around = std::prev(after)->second;
  return around.type == FrameType::block && !around.is_intact && end <= around.end;
}

}  // namespace coffret::salvage
