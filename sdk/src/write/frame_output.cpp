#include "write/frame_output.hpp"

#include "base/assert.hpp"
#include "format/checksum.hpp"

#include <array>

namespace coffret::write {
namespace {

constexpr std::size_t max_pending_bytes = 256 * format::kibibyte;

/// To copy this much costs more than another call of the sink.
constexpr std::size_t min_direct_bytes = 64 * format::kibibyte;

format::FrameHeader plain_header(format::FrameType type, std::uint32_t number, ByteView payload) {
  return {.type = type,
          .number = number,
          .decoded_bytes = static_cast<std::uint32_t>(payload.size()),
          .payload_checksum = format::checksum(payload)};
}

Bytes plain_frame(format::FrameHeader header, std::uint64_t offset, ByteView payload) {
  header.offset = offset;
  header.stored_bytes = static_cast<std::uint32_t>(payload.size());

  format::ByteWriter frame;
  header.write(frame);
  frame.raw(payload);
  return frame.take();
}

}  // namespace

FrameOutput::FrameOutput(Sink& sink, std::uint64_t offset, std::uint32_t recovery_permyriad, unsigned threads)
    : sink_{sink}, sink_bytes_{offset}, workers_{threads, "cft-protect"} {
  if (recovery_permyriad > 0) {
    parity_.emplace(recovery_permyriad, workers_);
  }
}

format::Session FrameOutput::start_sealing(const crypto::Key& key) {
  return seals_.emplace(key_.emplace(key), workers_).session();
}

std::uint64_t FrameOutput::adopt_gap(const format::ByteRange& tail, std::uint64_t padding_bytes,
                                     const Reporter& reporter) {
  put_uncovered(Bytes(padding_bytes, format::gap_padding));

  format::RunningChecksum checksum;
  const std::uint64_t end = offset();
  for (std::uint64_t position = tail.offset; position < end; position += format::mebibyte) {
    reporter.check_cancelled();
    Bytes part(std::min(end - position, format::mebibyte));
    sink_.read_back(position, part);
    checksum.add(part);

    if (parity_) {
      parity_->cover(position, SharedBytes::of(std::move(part)));
      put_due_parity();
    }
  }
  return checksum.value();
}

std::uint64_t FrameOutput::write(format::FrameHeader header, SharedBytes payload) {
  header.offset = offset();
  header.stored_bytes = static_cast<std::uint32_t>(payload.view.size());

  if (seals_) {
    seals_->push(header, std::move(payload));
    while (seals_->is_full()) {
      put(seals_->pop());
    }
  } else {
    gather(format::serialized(header));
    put(std::move(payload));
  }

  put_due_parity();
  return header.offset;
}

std::uint64_t FrameOutput::write_plain(format::FrameType type, std::uint32_t number, ByteView payload) {
  return write(plain_header(type, number, payload), SharedBytes::copy_of(payload));
}

std::shared_future<Bytes> FrameOutput::write_key_frame(std::size_t size_bytes, std::function<Bytes()> make_payload) {
  COFFRET_ASSERT(seals_.has_value());

  std::shared_future<Bytes> payload = workers_.submit([make = std::move(make_payload)](unsigned) { return make(); });
  const auto make_frame = [payload, frame_offset = offset()] {
    return SharedBytes::of(
        plain_frame(plain_header(format::FrameType::key, 0, payload.get()), frame_offset, payload.get()));
  };
  seals_->push_unfinished(format::FrameHeader::size_bytes + size_bytes, std::async(std::launch::deferred, make_frame));
  return payload;
}

void FrameOutput::write_commit(std::uint32_t version_number, format::Commit commit) {
  flush();

  format::RecoveryGroup group;
  std::uint64_t parity_bytes = 0;
  if (parity_) {
    group = parity_->plan_last_group(offset(), format::Commit::frame_bytes(seals_.has_value()));
    parity_bytes = group.frames_range().size_bytes;
  }

  commit.recovery_bytes += recovery_bytes_ + parity_bytes;
  const Bytes frame = commit_frame(version_number, commit, offset() + parity_bytes);
  if (parity_) {
    put_uncovered(parity_->take_last_group(group, frame));
  }
  sink_.sync();

  put_uncovered(frame);
  sink_.finish();
}

Bytes FrameOutput::commit_frame(std::uint32_t version_number, const format::Commit& commit, std::uint64_t offset) {
  format::ByteWriter fields;
  commit.write(fields, seals_.has_value());

  format::FrameHeader header = plain_header(format::FrameType::commit, version_number, fields.view());
  if (!seals_) {
    return plain_frame(header, offset, fields.view());
  }

  header.offset = offset;
  header.stored_bytes = header.decoded_bytes;
  seals_->push(header, SharedBytes::of(fields.take()));
  const SharedBytes sealed = seals_->pop();
  return {sealed.view.begin(), sealed.view.end()};
}

format::Frame FrameOutput::read_back(std::uint64_t offset) const {
  COFFRET_ASSERT(sink_.can_read_back());

  std::array<std::uint8_t, format::FrameHeader::size_bytes> start{};
  sink_.read_back(offset, start);
  const std::optional<format::FrameHeader> header = format::FrameHeader::read(start);

  if (header && header->offset == offset && header->stored_bytes <= format::max_stored_bytes) {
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

void FrameOutput::put(SharedBytes bytes) {
  if (bytes.view.size() < min_direct_bytes) {
    gather(bytes.view);
    return;
  }

  flush_pending();
  sink_.write(bytes.view);
  const std::uint64_t offset = std::exchange(sink_bytes_, sink_bytes_ + bytes.view.size());
  if (parity_) {
    parity_->cover(offset, std::move(bytes));
  }
}

void FrameOutput::gather(ByteView bytes) {
  if (pending_.size() + bytes.size() > max_pending_bytes) {
    flush_pending();
  }
  pending_.insert(pending_.end(), bytes.begin(), bytes.end());
}

void FrameOutput::flush_pending() {
  if (pending_.empty()) {
    return;
  }

  sink_.write(pending_);
  if (parity_) {
    parity_->cover(sink_bytes_, SharedBytes::copy_of(pending_));
  }
  sink_bytes_ += pending_.size();
  pending_.clear();
}

void FrameOutput::put_uncovered(ByteView bytes) {
  flush();
  if (!bytes.empty()) {
    sink_.write(bytes);
    sink_bytes_ += bytes.size();
  }
}

void FrameOutput::put_due_parity() {
  while (parity_ && parity_->is_group_due(offset() - sink_bytes_)) {
    flush();
    const Bytes frames = parity_->take_due_group(offset());
    recovery_bytes_ += frames.size();
    put_uncovered(frames);
  }
}

void FrameOutput::flush() {
  while (seals_ && seals_->size_bytes() > 0) {
    put(seals_->pop());
  }
  flush_pending();
}

}  // namespace coffret::write
