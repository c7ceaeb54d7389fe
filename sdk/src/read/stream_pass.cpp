#include "read/stream_pass.hpp"

#include "read/frame_file.hpp"
#include "read/tail.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::read {
namespace {

using format::FrameType;

codec::StoredFrame in_memory(format::Frame frame) {
  return [held = std::make_shared<const format::Frame>(std::move(frame))] { return held; };
}

}  // namespace

StreamPass::StreamPass(FrameStream& frames, codec::ArchiveCodecs& codecs, const crypto::Unsealer& unsealer,
                       const Reporter& reporter)
    : frames_{frames},
      codecs_{codecs},
      unsealer_{unsealer},
      reporter_{reporter},
      decoder_{codecs},
      blocks_{frames.archive_header().reach_bytes, unsealer.is_encrypted()} {}

std::shared_ptr<const format::Segment> StreamPass::next_segment() {
  while (!arrived_segment_ && !has_ended_) {
    pull();
  }

  // A segment comes before its blocks, and its copy after them.
  if (arrived_segment_ && !arrived_segment_is_copy_) {
    blocks_.start_stretch();
  }
  if (arrived_segment_ && preview_) {
    preview_(*arrived_segment_, true);
  }
  return std::exchange(arrived_segment_, nullptr);
}

BlockHandle StreamPass::block(format::BlockNumber number) {
  while (!blocks_.has_passed(number) && !arrived_segment_ && !has_ended_) {
    pull();
  }

  const std::optional<BlockHandle> held = blocks_.find(number);
  return held ? *held : BlockHandle::failing({ErrorCode::damaged, fmt::format("block {} is lost", number)});
}

void StreamPass::keep_for_links(const format::Piece& piece) {
  if (links_.keep(piece)) {
    piece.for_each_chunk([this](const format::Extent& extent) {
      block(extent.chunk->block);
      blocks_.pin(extent.chunk->block);
    });
  }
}

format::Piece StreamPass::link_target(const Entry& link, std::uint64_t start_bytes) {
  return links_.target_of(link, start_bytes);
}

void StreamPass::pull() {
  std::optional<format::Frame> frame = receive();
  if (!frame) {
    has_ended_ = true;
    report_damage({ErrorCode::damaged, "the archive is truncated, or its end is damaged"});
    return;
  }

  const format::FrameHeader header = frame->header;
  try {
    header.verify(frame->payload.view());
    unsealer_.open(*frame, session_);
    accept(*std::move(frame));
  } catch (const Error& error) {
    if (error.code() != ErrorCode::damaged) {
      throw;
    }
    if (header.type == FrameType::block) {
      hold_block(header.number, BlockHandle::failing(error));
    }
    report_damage(error);
    return;
  }

  if (header.type == FrameType::index && has_met_damage_) {
    for (const format::SegmentRecord& record : index_->segments) {
      if (!seen_segments_.contains(record.number)) {
        reporter_.archive_problem(lost_segment(record));
      }
    }
  } else if (header.type == FrameType::commit) {
    read_past_commit(header);
  }
}

/// The next frame, not yet verified.
std::optional<format::Frame> StreamPass::receive() {
  const std::uint64_t expected = frames_.position();
  const std::optional<format::FrameHeader> header = frames_.next_header();
  if (!header) {
    return std::nullopt;
  }
  if (header->offset != expected) {
    report_damage(damaged_range(expected, header->offset));
  }

  header->check_readable();
  std::optional<Buffer> payload = frames_.read_payload(*header);
  return payload ? std::optional{format::Frame{*header, *std::move(payload)}} : std::nullopt;
}

void StreamPass::accept(format::Frame frame) {
  const format::FrameHeader header = frame.header;
  if (index_ && header.type >= FrameType::codec && header.type < FrameType::commit) {
    format::fail_damaged(header.describe() + " comes after the index");
  }

  switch (header.type) {
    case FrameType::codec: {
      format::ByteReader in{frame.payload.view()};
      codecs_.add_name(format::CodecRecord::read(in));
      break;
    }
    case FrameType::dictionary:
      format::check_limit(seen_dictionary_offsets_.size() + 1, format::max_dictionaries, "the number of dictionaries");
      seen_dictionary_offsets_.push_back(header.offset);
      codecs_.add_dictionary(header.number, in_memory(std::move(frame)));
      break;
    case FrameType::block: {
      if (!has_met_damage_) {
        if (!unmapped_blocks_.emplace(header.number, header.offset).second) {
          format::fail_damaged(header.describe() + " comes twice");
        }
        format::check_limit(unmapped_blocks_.size(), format::max_map_blocks, "the number of blocks before their map");
      }

      const std::uint64_t payload_bytes = frame.payload.size();
      hold_block(header.number, {in_memory(std::move(frame)), payload_bytes});
      break;
    }
    case FrameType::catalog:
    case FrameType::catalog_copy:
      accept_segment(frame);
      break;
    case FrameType::block_map:
      accept_block_map(frame);
      break;
    case FrameType::index:
      accept_index(frame);
      break;
    case FrameType::commit:
      accept_commit(frame);
      break;
    case FrameType::key:
    case FrameType::recovery:
      unsealed_frames_.count(header);
      break;
    case FrameType::stamps:
      break;
  }
}

void StreamPass::accept_segment(const format::Frame& frame) {
  const std::uint32_t number = frame.header.number;
  const bool is_copy = frame.header.type == FrameType::catalog_copy;
  if (const auto original = seen_segments_.find(number); is_copy && original != seen_segments_.end()) {
    original->second.copy_offset = frame.header.offset;
    return;
  }
  if (seen_segments_.lower_bound(number) != seen_segments_.end()) {
    format::fail_damaged(frame.header.describe() + " is out of order");
  }

  auto segment = decoder_.parse<format::Segment>(frame);
  Locator::assign(segment, number);

  format::SegmentRecord record{.number = number, .outline = format::SegmentOutline::of(segment)};
  (is_copy ? record.copy_offset : record.offset) = frame.header.offset;
  segment_count_.add(record.outline);
  seen_segments_[number] = std::move(record);

  arrived_segment_ = std::make_shared<const format::Segment>(std::move(segment));
  arrived_segment_is_copy_ = is_copy;
}

void StreamPass::accept_block_map(const format::Frame& frame) {
  std::map<format::BlockNumber, std::uint64_t> mapped;
  for (const std::uint64_t offset : decoder_.parse<format::BlockMap>(frame).offsets) {
    mapped.emplace(frame.header.number + mapped.size(), offset);
  }

  if (!has_met_damage_ && mapped != std::exchange(unmapped_blocks_, {})) {
    format::fail_damaged(frame.header.describe() + " does not match the blocks before it");
  }

  format::check_limit(seen_block_maps_.size() + 1, format::max_index_records, "the number of block maps");
  seen_block_maps_.push_back({frame.header.number, frame.header.offset});
}

void StreamPass::accept_index(const format::Frame& frame) {
  index_ = decoder_.parse<format::Index>(frame);
  index_header_ = frame.header;

  const auto is_as_seen = [](const format::SegmentRecord& listed, const auto& seen) {
    return listed == seen.second && listed.offset != 0;
  };
  const bool agrees = unmapped_blocks_.empty() && index_->block_maps == seen_block_maps_ &&
                      index_->dictionary_offsets == seen_dictionary_offsets_ &&
                      std::equal(index_->segments.begin(), index_->segments.end(), seen_segments_.begin(),
                                 seen_segments_.end(), is_as_seen);
  if (!has_met_damage_ && !agrees) {
    format::fail_damaged("the index does not match the frames before it");
  }
}

void StreamPass::accept_commit(const format::Frame& frame) {
  commit_ = format::Commit::read(frame);
  const bool agrees = commit_.index_offset == index_header_.offset && frame.header.number == index_header_.number &&
                      unsealed_frames_.agree_with(commit_, 1, 0);
  if (!has_met_damage_ && !agrees) {
    format::fail_damaged("the commit does not match the frames before it");
  }
}

void StreamPass::hold_block(format::BlockNumber number, BlockHandle handle) {
  if (preview_) {
    blocks_.hold(number, std::move(handle));
  }
}

void StreamPass::read_past_commit(const format::FrameHeader& commit) {
  has_ended_ = true;
  const std::uint64_t end = frames_.position();

  TailCheck tail{commit};
  while (const std::optional<FoundFrame> found = frames_.next_found()) {
    if (found->is_in_place() && found->header.type == FrameType::commit) {
      reporter_.archive_problem({ErrorCode::unsupported,
                                 "later versions follow, and a stream gives only the first\n"
                                 "  choose one with --at, or give the archive as a file"});
      return;
    }
    tail.meet(*found);
  }

  if (const std::optional<Error> damage = tail.finish(frames_.position(), frames_.ending())) {
    report_damage(*damage);
  } else {
    trailing_byte_count_ = frames_.position() - end;
  }
}

void StreamPass::report_damage(const Error& error) {
  has_met_damage_ = true;
  reporter_.archive_problem(error);
}

}  // namespace coffret::read
