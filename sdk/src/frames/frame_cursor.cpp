#include "frames/frame_cursor.hpp"

#include "base/assert.hpp"
#include "frames/bad_sectors.hpp"
#include "io/file_source.hpp"

#include <algorithm>

namespace coffret::frames {
namespace {

using format::FrameHeader;

constexpr std::size_t stream_window_bytes = 64 * format::kibibyte;
constexpr std::size_t first_file_window_bytes = 256;
constexpr std::size_t max_file_window_bytes = format::mebibyte;

}  // namespace

std::optional<FoundFrame> FrameCursor::next() {
  while (fill(FrameHeader::size_bytes)) {
    if (reporter_ != nullptr) {
      reporter_->check_cancelled();
    }

    if (const std::optional<std::size_t> at = FrameHeader::search(unread_)) {
      last_ = {position_ + *at, *FrameHeader::read(unread_.subspan(*at))};
      move_to(last_->position + (last_->is_in_place() ? FrameHeader::size_bytes : 1));
      return last_;
    }
    move_to(position_ + unread_.size() - (FrameHeader::size_bytes - 1));
  }

  ending_.assign(unread_.begin(), unread_.end());
  move_to(position_ + unread_.size());
  return last_ = std::nullopt;
}

std::optional<FoundFrame> FrameCursor::next_in_place() {
  if (last_ && last_->is_in_place()) {
    skip_payload();
  }
  while (next() && !last_->is_in_place()) {
  }
  return last_;
}

void FrameCursor::skip_payload() {
  COFFRET_ASSERT(last_.has_value());
  move_to(last_->end());
}

std::optional<Buffer> FrameCursor::read_payload() {
  COFFRET_ASSERT(stream_ != nullptr && last_ && position_ <= last_->position + FrameHeader::size_bytes);
  move_to(last_->position + FrameHeader::size_bytes);

  Buffer payload = Buffer::long_lived(last_->header.stored_bytes);
  const std::size_t at_hand = std::min(unread_.size(), payload.size());
  std::copy_n(unread_.begin(), at_hand, payload.span().begin());
  move_to(position_ + at_hand);

  if (!has_stream_ended_) {
    position_ += io::read_fully(*stream_, payload.span().subspan(at_hand));
    has_stream_ended_ = position_ < last_->end();
  }
  return position_ == last_->end() ? std::optional{std::move(payload)} : std::nullopt;
}

bool FrameCursor::fill(std::size_t wanted_bytes) {
  while (unread_.size() < wanted_bytes) {
    if (!(file_ != nullptr ? fill_from_file() : fill_from_stream())) {
      return false;
    }
  }
  return true;
}

/// The window grows while a search goes on, so that its cost is in proportion to the distance covered.
bool FrameCursor::fill_from_file() {
  const std::uint64_t rest_bytes = file_->size() - std::min(position_, file_->size());
  if (rest_bytes <= unread_.size()) {
    return false;
  }

  const std::size_t size = std::clamp(2 * window_.size(), first_file_window_bytes, max_file_window_bytes);
  read_around_damage(*file_, position_, window_.reset(std::min<std::uint64_t>(size, rest_bytes)));
  unread_ = window_.view();
  return true;
}

bool FrameCursor::fill_from_stream() {
  if (has_stream_ended_) {
    return false;
  }

  const ByteSpan window = window_.reset(stream_window_bytes);
  const std::size_t kept = unread_.size();
  if (unread_.data() != window.data()) {
    std::ranges::copy(unread_, window.begin());
  }

  const std::size_t arrived = stream_->read(window.subspan(kept));
  unread_ = window.first(kept + arrived);
  has_stream_ended_ = arrived == 0;
  return !has_stream_ended_;
}

void FrameCursor::move_to(std::uint64_t position) {
  COFFRET_ASSERT(position >= position_);
  if (file_ != nullptr && position - position_ > unread_.size()) {
    position_ = position;
    unread_ = window_.reset(0);
  }

  while (position_ < position && fill(1)) {
    const std::size_t count = std::min<std::uint64_t>(unread_.size(), position - position_);
    unread_ = unread_.subspan(count);
    position_ += count;
  }
}

}  // namespace coffret::frames
