#include "files/lookahead.hpp"

#include <algorithm>

namespace coffret::cli {
namespace {

constexpr std::size_t remembered_bytes = 512;

}  // namespace

ByteView Lookahead::start(std::size_t size_bytes) {
  extend_start_to(size_bytes);
  return start_;
}

std::size_t Lookahead::read(ByteSpan buffer) {
  extend_start_to(remembered_bytes);

  std::size_t count = 0;
  if (position_ < start_.size()) {
    count = std::min<std::size_t>(buffer.size(), start_.size() - position_);
    std::copy_n(start_.data() + position_, count, buffer.data());
  } else if (!has_ended_) {
    count = fetch(buffer);
    has_ended_ = count == 0;
  }

  position_ += count;
  return count;
}

void Lookahead::extend_start_to(std::size_t size_bytes) {
  while (start_.size() < size_bytes && position_ <= start_.size() && !has_ended_) {
    Bytes more(size_bytes - start_.size());
    more.resize(fetch(more));
    start_.insert(start_.end(), more.begin(), more.end());
    has_ended_ = more.empty();
  }
}

}  // namespace coffret::cli
