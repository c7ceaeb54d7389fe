#include "streams/input_buffer.hpp"

#include <algorithm>
#include <cassert>
#include <cstring>

namespace coffret::cli {

ByteView InputBuffer::peek(std::size_t min_bytes) {
  assert(min_bytes <= capacity_bytes);

  while (unread_.size() < min_bytes && !has_ended_) {
    check_interrupt();
    const std::size_t kept = unread_.size();
    if (kept > 0) {
      std::memmove(storage_.get(), unread_.data(), kept);
    }
    unread_ = {storage_.get(), kept};

    const std::size_t count = input_->read({storage_.get() + kept, capacity_bytes - kept});
    unread_ = {storage_.get(), kept + count};
    has_ended_ = count == 0;
  }
  return unread_;
}

void InputBuffer::consume(std::size_t count) {
  unread_ = unread_.subspan(count);
  position_ += count;
}

std::size_t InputBuffer::read(ByteSpan buffer) {
  // A large read saves a copy by going around the buffer.
  if (unread_.empty() && !has_ended_ && buffer.size() >= capacity_bytes) {
    check_interrupt();
    const std::size_t count = input_->read(buffer);
    has_ended_ = count == 0;
    position_ += count;
    return count;
  }

  const std::size_t count = std::min(buffer.size(), peek().size());
  std::copy_n(unread_.data(), count, buffer.data());
  consume(count);
  return count;
}

std::uint8_t InputBuffer::take_byte() {
  if (unread_.empty() && peek().empty()) {
    throw truncation();
  }

  const std::uint8_t byte = unread_.front();
  consume(1);
  return byte;
}

std::string InputBuffer::take(std::uint64_t count) {
  constexpr std::uint64_t max_header_bytes = std::uint64_t{64} << 20;
  return read_to_end(*first_bytes(borrowed(*this), count), max_header_bytes);
}

void InputBuffer::skip(std::uint64_t count) {
  while (count > 0) {
    const std::size_t step = std::min<std::uint64_t>(count, peek().size());
    if (step == 0) {
      throw truncation();
    }
    consume(step);
    count -= step;
  }
}

bool InputBuffer::skip_zeros() {
  while (!peek().empty()) {
    consume(std::min(view_as_text(unread_).find_first_not_of('\0'), unread_.size()));
    if (!unread_.empty()) {
      return true;
    }
  }
  return false;
}

}  // namespace coffret::cli
