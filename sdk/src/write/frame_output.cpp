#include "write/frame_output.hpp"

#include "base/assert.hpp"
#include "format/checksum.hpp"

#include <array>

namespace coffret::write {
namespace {

constexpr std::size_t max_pending_bytes = 256 * format::kibibyte;

format::FrameHeader plain_header(format::FrameType type, std::uint32_t number, ByteView payload) {
  return {.type = type,
          .number = number,
          .decoded_bytes = static_cast<std::uint32_t>(payload.size()),
          .payload_checksum = format::checksum(payload)};
}

}  // namespace

FrameOutput::FrameOutput(Sink& sink, std::uint64_t offset, std::uint32_t recovery_permyriad)
    : sink_{sink}, offset_{offset} {
  if (recovery_permyriad > 0) {
    parity_.emplace(recovery_permyriad);
  }
}

format::Session FrameOutput::start_sealing(const crypto::Key& key) {
  return sealer_.emplace(key_.emplace(key)).session();
}

std::uint64_t FrameOutput::adopt_gap(const format::ByteRange& tail, std::uint64_t padding_bytes,
                                     const Reporter& reporter) {
  put_uncovered(Bytes(padding_bytes, format::gap_padding));
  flush();

  format::RunningChecksum checksum;
  Buffer buffer;
  const std::uint64_t end = offset_;
  for (std::uint64_t position = tail.offset; position < end; position += buffer.size()) {
    reporter.check_cancelled();
    sink_.read_back(position, buffer.reset(std::min(end - position, format::mebibyte)));
    checksum.add(buffer.view());

    if (parity_) {
      parity_->cover(position, buffer.view());
      put_due_parity();
    }
  }
  return checksum.value();
}

ByteView FrameOutput::prepare(format::FrameHeader& header, std::uint64_t offset, ByteView payload) {
  header.offset = offset;
  header.stored_bytes = static_cast<std::uint32_t>(payload.size());

  if (sealer_ && crypto::takes_seal(header.type)) {
    payload = sealer_->seal(header, payload);
    header.payload_checksum = format::checksum(payload);
  }
  return payload;
}

std::uint64_t FrameOutput::write(format::FrameHeader header, ByteView payload) {
  const ByteView stored = prepare(header, offset_, payload);
  put(format::serialized(header));
  put(stored);

  put_due_parity();
  return header.offset;
}

std::uint64_t FrameOutput::write_plain(format::FrameType type, std::uint32_t number, ByteView payload) {
  return write(plain_header(type, number, payload), payload);
}

void FrameOutput::write_commit(std::uint32_t version_number, format::Commit commit) {
  const bool is_sealed = sealer_.has_value();
  format::RecoveryGroup group;
  std::uint64_t parity_bytes = 0;
  if (parity_) {
    group = parity_->plan_last_group(offset_, format::Commit::frame_bytes(is_sealed));
    parity_bytes = group.frames_range().size_bytes;
  }

  format::ByteWriter fields;
  commit.recovery_bytes += recovery_bytes_ + parity_bytes;
  commit.write(fields, is_sealed);

  format::FrameHeader header = plain_header(format::FrameType::commit, version_number, fields.view());
  const ByteView stored = prepare(header, offset_ + parity_bytes, fields.view());
  format::ByteWriter frame;
  header.write(frame);
  frame.raw(stored);

  if (parity_) {
    put_uncovered(parity_->take_last_group(group, frame.view()));
  }
  flush();
  sink_.sync();

  put_uncovered(frame.view());
  flush();
  sink_.finish();
}

format::Frame FrameOutput::read_back(std::uint64_t offset) {
  COFFRET_ASSERT(sink_.can_read_back() && offset < offset_);

  flush();

  std::array<std::uint8_t, format::FrameHeader::size_bytes> start{};
  sink_.read_back(offset, start);
  const std::optional<format::FrameHeader> header = format::FrameHeader::read(start);

  if (header && header->offset == offset && header->frame_bytes() <= offset_ - offset) {
    format::Frame frame{*header, Buffer{header->stored_bytes}};
    sink_.read_back(offset + start.size(), frame.payload.span());

    if (format::checksum(frame.payload.view()) == header->payload_checksum) {
      if (key_) {
        crypto::unseal(frame, *key_);
      }
      return frame;
    }
  }
  throw Error{ErrorCode::system, "what was just written does not read back the same"};
}

void FrameOutput::put(ByteView bytes) {
  if (parity_) {
    parity_->cover(offset_, bytes);
  }
  put_uncovered(bytes);
}

void FrameOutput::put_uncovered(ByteView bytes) {
  if (pending_.size() + bytes.size() > max_pending_bytes) {
    flush();
  }

  if (bytes.size() > max_pending_bytes) {
    sink_.write(bytes);
  } else {
    pending_.insert(pending_.end(), bytes.begin(), bytes.end());
  }
  offset_ += bytes.size();
}

void FrameOutput::put_due_parity() {
  while (parity_ && parity_->is_group_due()) {
    const Bytes frames = parity_->take_due_group(offset_);
    recovery_bytes_ += frames.size();
    put_uncovered(frames);
  }
}

void FrameOutput::flush() {
  if (!pending_.empty()) {
    sink_.write(pending_);
    pending_.clear();
  }
}

}  // namespace coffret::write
