#include "frames/frame_stream.hpp"

#include "io/file_source.hpp"

#include <algorithm>

namespace coffret::frames {
namespace {

using format::FrameHeader;

constexpr std::size_t window_bytes = 64 * format::kibibyte;

}  // namespace

FrameStream::FrameStream(ByteView start, Source& source, crypto::Unsealer& unsealer, const Reporter& reporter)
    : archive_header_{format::Header::read(start)}, source_{source}, reporter_{reporter}, window_{window_bytes} {
  unsealer.declare(archive_header_.features.is_encrypted());
  if (unsealer.is_locked()) {
    unsealer.unlock(read_key_frame(), start);
  }
}

format::Frame FrameStream::read_key_frame() {
  const std::optional<FrameHeader> header = next_header();
  if (header && header->type == format::FrameType::key && header->number == 0 &&
      header->offset == format::Header::size_bytes) {
    header->check_readable();
    if (std::optional<Buffer> payload = read_payload(*header)) {
      header->verify(payload->view());
      return {*header, *std::move(payload)};
    }
  }
  throw Error{ErrorCode::damaged, "the archive's key frame is damaged", {Remedy::salvage_key}};
}

std::optional<FrameHeader> FrameStream::next_header() {
  for (std::optional<FoundFrame> found = next_found(); found; found = next_found()) {
    if (found->is_in_place()) {
      return found->header;
    }
  }
  return std::nullopt;
}

std::optional<FoundFrame> FrameStream::next_found() {
  while (fill(FrameHeader::size_bytes)) {
    reporter_.check_cancelled();

    const std::optional<std::size_t> at = FrameHeader::search(unread_);
    if (!at) {
      consume(unread_.size() - (FrameHeader::size_bytes - 1));
      continue;
    }

    consume(*at);
    const FoundFrame found{position_, *FrameHeader::read(unread_)};
    consume(found.is_in_place() ? FrameHeader::size_bytes : 1);
    return found;
  }

  ending_.assign(unread_.begin(), unread_.end());
  consume(unread_.size());
  return std::nullopt;
}

std::optional<Buffer> FrameStream::read_payload(const FrameHeader& header) {
  Buffer payload = Buffer::long_lived(header.stored_bytes);
  const std::size_t at_hand = std::min(unread_.size(), payload.size());
  std::copy_n(unread_.begin(), at_hand, payload.span().begin());
  consume(at_hand);

  const ByteSpan rest = payload.span().subspan(at_hand);
  const std::size_t arrived = has_ended_ ? 0 : io::read_fully(source_, rest);
  position_ += arrived;
  if (arrived < rest.size()) {
    has_ended_ = true;
    return std::nullopt;
  }
  return payload;
}

bool FrameStream::fill(std::size_t wanted_bytes) {
  while (unread_.size() < wanted_bytes && !has_ended_) {
    const ByteSpan window = window_.span();
    const std::size_t kept = unread_.size();
    if (unread_.data() != window.data()) {
      std::copy(unread_.begin(), unread_.end(), window.begin());
    }

    const std::size_t arrived = source_.read(window.subspan(kept));
    has_ended_ = arrived == 0;
    unread_ = window.first(kept + arrived);
  }
  return unread_.size() >= wanted_bytes;
}

void FrameStream::consume(std::size_t count) {
  unread_ = unread_.subspan(count);
  position_ += count;
}

}  // namespace coffret::frames
