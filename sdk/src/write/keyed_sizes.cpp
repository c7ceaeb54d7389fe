#include "write/keyed_sizes.hpp"

#include "base/assert.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace coffret::write {
namespace {

// A count of n chunks that are cut by content varies by about half the square root of n. Each takes about 21 bytes of
// a segment, and 5 of a copy. The padding spans twelve times what that comes to.
constexpr double segment_padding_factor = 128;
constexpr double copy_padding_factor = 32;

}  // namespace

std::size_t KeyedSizes::fill_limit(format::BlockNumber block, std::size_t usual_bytes) const {
  const std::size_t highest = usual_bytes - std::min(CutRule::max_chunk_bytes, usual_bytes / 4);
  return highest - draw(Purpose::fill_limit, block, 0) % (highest / 4);
}

std::size_t KeyedSizes::split_point(const Chunk& chunk) const {
  COFFRET_ASSERT(chunk.bytes.size() >= 2);

  return 1 + draw(Purpose::split_point, chunk.digest.low, chunk.digest.high) % (chunk.bytes.size() - 1);
}

void KeyedSizes::pad(const format::Segment& segment, format::Segment::Digests digests, format::ByteWriter& out) const {
  std::size_t cuts = 0;
  for (const format::Piece& piece : segment.pieces) {
    cuts += std::max<std::size_t>(piece.extents.size(), 1) - 1;
  }
  if (cuts == 0) {
    return;
  }

  const double factor = digests == format::Segment::Digests::keep ? segment_padding_factor : copy_padding_factor;
  const std::uint64_t seed = format::checksum(out.view());
  const std::size_t size_bytes = draw(Purpose::padding, seed, 0) % static_cast<std::size_t>(factor * std::sqrt(cuts));

  format::ByteWriter noise;
  while (noise.view().size() < size_bytes) {
    noise.fixed(draw(Purpose::padding, seed, 1 + noise.view().size()));
  }
  out.varint(format::Segment::padding_tag);
  out.sized(noise.view().first(size_bytes));
}

std::uint64_t KeyedSizes::draw(Purpose purpose, std::uint64_t first, std::uint64_t second) const {
  std::array<std::uint8_t, 1 + sizeof first + sizeof second> bytes{static_cast<std::uint8_t>(purpose)};
  for (std::size_t position = 0; position < sizeof first; ++position) {
    bytes[1 + position] = static_cast<std::uint8_t>(first >> (8 * position));
    bytes[1 + sizeof first + position] = static_cast<std::uint8_t>(second >> (8 * position));
  }
  return hash_.of(bytes);
}

}  // namespace coffret::write
