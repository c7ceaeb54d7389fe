#include "catalog/stream_traversal.hpp"

#include "frames/frame_file.hpp"
#include "frames/tail.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::catalog {

using format::FrameType;

StreamTraversal::StreamTraversal(frames::FrameCursor& frames, const format::Header& archive_header,
                                 codec::ArchiveCodecs& codecs, const crypto::Unsealer& unsealer,
                                 const Reporter& reporter)
    : frames_{frames},
      codecs_{codecs},
      unsealer_{unsealer},
      reporter_{reporter},
      decoders_{codecs},
      blocks_{archive_header.reach_bytes, codecs.memory_bound(), unsealer.is_encrypted()} {
  meet_features(archive_header.features);
}

std::shared_ptr<const format::Segment> StreamTraversal::next_segment() {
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

blocks::StoredBlock StreamTraversal::block(format::BlockNumber number) {
  while (!blocks_.has_arrived(number) && !arrived_segment_ && !has_ended_) {
    pull();
  }

  blocks::StoredBlock held = blocks_.find(number);
  held.decoders = &decoders_;
  return held;
}

void StreamTraversal::keep_for_links(const format::Piece& piece) {
  if (links_.keep(piece)) {
    piece.for_each_chunk([this](const format::Extent& extent) {
      block(extent.chunk->block);
      blocks_.pin(extent.chunk->block);
    });
  }
}

format::Piece StreamTraversal::link_target(const Entry& link, std::uint64_t start_bytes) {
  return links_.target_of(link, start_bytes);
}

void StreamTraversal::pull() {
  std::optional<format::Frame> frame = receive();
  if (!frame) {
    has_ended_ = true;
    report_damage({ErrorCode::damaged, "the archive is truncated, or its end is damaged"});
    return;
  }

  const format::FrameHeader header = frame->header;
  if (frame->payload.size() < header.stored_bytes) {
    refuse_block(header);
    return;
  }

  try {
    header.verify(frame->payload.view());
    unsealer_.open(*frame, session_);
    accept(*std::move(frame));
  } catch (const Error& error) {
    if (error.code() != ErrorCode::damaged) {
      throw;
    }
    if (header.type == FrameType::block) {
      hold_block(header.number, blocks::StoredBlock::failing(error));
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

/// The next frame, not yet verified. A block for which the memory bound has no room comes without its payload.
std::optional<format::Frame> StreamTraversal::receive() {
  const std::uint64_t expected = frames_.position();
  const std::optional<frames::FoundFrame> found = frames_.next_in_place();
  if (!found) {
    return std::nullopt;
  }
  if (found->position != expected) {
    report_damage(frames::damaged_range(expected, found->position));
  }

  found->header.check_readable(codecs_.allows_large_blocks());
  if (found->header.type == FrameType::block && found->header.stored_bytes > codecs_.memory_bound().limit_bytes()) {
    frames_.skip_payload();
    return format::Frame{found->header, {}};
  }

  std::optional<Buffer> payload = frames_.read_payload();
  return payload ? std::optional{format::Frame{found->header, *std::move(payload)}} : std::nullopt;
}

/// After damage, frames are missing, and the index cannot be expected to agree with the rest.
template <class Check>
void StreamTraversal::validate(Check&& check) {
  try {
    if (!has_met_damage_) {
      check(validator_);
    }
  } catch (const Error& error) {
    if (error.code() != ErrorCode::damaged) {
      throw;
    }
    report_damage(error);
  }
}

void StreamTraversal::accept(format::Frame frame) {
  const format::FrameHeader header = frame.header;
  if (index_ && header.type >= FrameType::codec && header.type < FrameType::commit) {
    format::fail_damaged(header.describe() + " comes after the index");
  }
  validate([&](IndexValidator& validator) { validator.meet(header); });

  switch (header.type) {
    case FrameType::codec: {
      format::ByteReader in{frame.payload.view()};
      codecs_.add_name(format::CodecRecord::read(in));
      break;
    }
    case FrameType::features:
      meet_features(format::Features::of_feature_frame(frame.payload.view()));
      break;
    case FrameType::dictionary:
      format::check_limit(++dictionary_count_, format::max_dictionaries, "the number of dictionaries");
      codecs_.add_dictionary(header.number, blocks::StoredBlock::in_memory(std::move(frame)).fetch);
      break;
    case FrameType::block:
      hold_block(header.number, blocks::StoredBlock::in_memory(std::move(frame)));
      break;
    case FrameType::catalog:
    case FrameType::catalog_copy:
      accept_segment(frame);
      break;
    case FrameType::block_map:
      validate([&](IndexValidator& validator) {
        validator.check_block_map(header, decoders_.parse<format::BlockMap>(frame));
      });
      break;
    case FrameType::index:
      index_ = decoders_.parse<format::Index>(frame);
      validate([&](IndexValidator& validator) { validator.check_index(*index_); });
      break;
    case FrameType::commit:
      commit_ = format::Commit::read(frame);
      validate([&](IndexValidator& validator) { validator.check_commit(header, commit_); });
      break;
    default:
      break;
  }
}

void StreamTraversal::meet_features(const format::Features& features) {
  if (features.has_large_blocks()) {
    codecs_.allow_large_blocks(true);
    blocks_.allow_large_stretches();
  }
}

void StreamTraversal::accept_segment(const format::Frame& frame) {
  const std::uint32_t number = frame.header.number;
  const bool is_copy = frame.header.type == FrameType::catalog_copy;
  if (is_copy && seen_segments_.contains(number)) {
    return;
  }
  if (seen_segments_.lower_bound(number) != seen_segments_.end()) {
    format::fail_damaged(frame.header.describe() + " is out of order");
  }

  auto segment = decoders_.parse<format::Segment>(frame);
  Locator::assign(segment, number);
  validate([&](IndexValidator& validator) { validator.check_segment(frame.header, segment); });

  seen_segments_.insert(number);
  format::check_limit(seen_segments_.size(), format::max_index_records, "the number of segments");
  arrived_segment_ = std::make_shared<const format::Segment>(std::move(segment));
  arrived_segment_is_copy_ = is_copy;
}

void StreamTraversal::hold_block(format::BlockNumber number, blocks::StoredBlock handle) {
  if (preview_) {
    blocks_.hold(number, std::move(handle));
  }
}

void StreamTraversal::refuse_block(const format::FrameHeader& header) {
  validate([&](IndexValidator& validator) { validator.meet(header); });
  hold_block(header.number,
             blocks::StoredBlock::failing(codecs_.memory_bound().refusal(
                 header.describe() + " needs at least", blocks::BlockSizes::of(header).least_need_bytes())));
}

bool StreamTraversal::has_intact_payload(const format::FrameHeader& header) {
  const std::optional<Buffer> payload =
      header.stored_bytes <= format::max_small_stored_bytes ? frames_.read_payload() : std::nullopt;
  return payload && format::checksum(payload->view()) == header.payload_checksum;
}

void StreamTraversal::read_past_commit(const format::FrameHeader& commit) {
  has_ended_ = true;
  const std::uint64_t end = frames_.position();

  frames::TailCheck tail{commit};
  while (const std::optional<frames::FoundFrame> found = frames_.next()) {
    if (found->is_in_place() && found->header.type == FrameType::commit && has_intact_payload(found->header)) {
      reporter_.archive_problem({ErrorCode::unsupported,
                                 "later versions follow, and a stream gives only the first",
                                 {Remedy::choose_version}});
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

void StreamTraversal::report_damage(const Error& error) {
  // The feature frame may be among what is lost.
  meet_features({.needed_to_read = format::Features::large_blocks});

  has_met_damage_ = true;
  reporter_.archive_problem(error);
}

}  // namespace coffret::catalog
