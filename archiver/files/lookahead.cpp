#include "files/lookahead.hpp"

#include <algorithm>

namespace coffret::cli {
namespace {

constexpr std::size_t remembered_bytes = 512;

}  // namespace

bool Lookahead::has_at(std::size_t offset, std::string_view bytes) {
  extend_start_to(offset + bytes.size());
  return offset <= start_.size() && view_as_text(start_).substr(offset).starts_with(bytes);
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
