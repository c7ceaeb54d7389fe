#include "analysis/sampler.hpp"

#include <algorithm>
#include <utility>

namespace coffret::cli {
namespace {

/// The pieces of lowest rank are kept. Multiples of the golden ratio, here in 64-bit fixed point, spread those evenly
/// at every length, and fall into step with no period of the data.
std::uint64_t rank_of_piece(std::uint64_t number) {
  return (number + 1) * 0x9e3779b97f4a7c15;
}

}  // namespace

void Sampler::add(ByteView bytes) {
  while (!bytes.empty()) {
    const std::uint64_t number = offset_bytes_ / piece_bytes_;
    const std::size_t filled_bytes = offset_bytes_ % piece_bytes_;
    const ByteView part = bytes.first(std::min(bytes.size(), piece_bytes_ - filled_bytes));

    if (filled_bytes == 0) {
      consider_piece(number);
    }
    if (Piece& last = pieces_.back(); last.number == number) {
      last.bytes.insert(last.bytes.end(), part.begin(), part.end());
    }

    offset_bytes_ += part.size();
    bytes = bytes.subspan(part.size());
  }
}

void Sampler::consider_piece(std::uint64_t number) {
  pieces_.push_back({number, {}});

  if (pieces_.size() > max_pieces) {
    pieces_.erase(std::max_element(pieces_.begin(), pieces_.end(), [](const Piece& left, const Piece& right) {
      return rank_of_piece(left.number) < rank_of_piece(right.number);
    }));
  }
}

Bytes Sampler::take() {
  Bytes sample;
  sample.reserve(std::min<std::uint64_t>(offset_bytes_, max_pieces * piece_bytes_));

  for (const Piece& piece : std::exchange(pieces_, {})) {
    sample.insert(sample.end(), piece.bytes.begin(), piece.bytes.end());
  }
  offset_bytes_ = 0;
  return sample;
}

}  // namespace coffret::cli
