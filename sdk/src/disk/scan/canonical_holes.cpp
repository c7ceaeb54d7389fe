#include "disk/scan/canonical_holes.hpp"

#include "io/file_source.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

namespace coffret::disk {
namespace {

constexpr std::size_t unit_bytes = std::size_t{64} * 1024;

bool is_all_zeros(ByteView bytes) {
  return bytes.front() == 0 && std::memcmp(bytes.data(), bytes.data() + 1, bytes.size() - 1) == 0;
}

}  // namespace

CanonicalHoles::CanonicalHoles(Source& content, Bytes& room) : content_{content} {
  room.resize(unit_bytes);
  unit_ = room;
}

std::size_t CanonicalHoles::read(ByteSpan buffer) {
  advance();

  const std::size_t count = hole_bytes_ > 0 ? 0 : std::min(buffer.size(), unread_.size());
  std::copy_n(unread_.begin(), count, buffer.begin());
  unread_ = unread_.subspan(count);
  return count;
}

std::uint64_t CanonicalHoles::skip_hole() {
  return std::exchange(hole_bytes_, 0);
}

void CanonicalHoles::advance() {
  while (unread_.empty() && !has_ended_) {
    hole_bytes_ += zeros_ahead_ - zeros_ahead_ % unit_bytes;
    zeros_ahead_ %= unit_bytes;

    const ByteView unit = unit_.first(read_unit());
    if (unit.size() == unit_bytes && is_all_zeros(unit)) {
      hole_bytes_ += unit_bytes;
    } else {
      unread_ = unit;
    }
  }
}

std::size_t CanonicalHoles::read_unit() {
  std::size_t filled = 0;
  while (true) {
    const std::size_t zeros = std::min<std::uint64_t>(zeros_ahead_, unit_bytes - filled);
    std::fill_n(unit_.begin() + filled, zeros, 0);
    zeros_ahead_ -= zeros;
    filled += zeros;

    filled += io::read_fully(content_, unit_.subspan(filled));
    if (filled == unit_bytes) {
      return filled;
    }

    zeros_ahead_ = content_.skip_hole();
    if (zeros_ahead_ == 0) {
      has_ended_ = true;
      return filled;
    }
  }
}

}  // namespace coffret::disk
