#include "write/cut_rule.hpp"

#include "base/assert.hpp"

#include <algorithm>
#include <array>

namespace coffret::write {
namespace {

/// The longest chunk is so many times the shortest, and a cut comes at twice the shortest on average. So only half of a
/// large file is scanned, and none of a small one.
constexpr std::size_t max_to_min_ratio = 8;

constexpr std::size_t hash_window_bytes = 64;

/// A random number for each byte, from SplitMix64. With other numbers, a new version would share less with an old one.
constexpr std::array<std::uint64_t, 256> gear = [] {
  std::array<std::uint64_t, 256> numbers{};
  std::uint64_t state = 0;
  for (std::uint64_t& number : numbers) {
    state += 0x9E3779B97F4A7C15;
    number = (state ^ state >> 30) * 0xBF58476D1CE4E5B9;
    number = (number ^ number >> 27) * 0x94D049BB133111EB;
    number ^= number >> 31;
  }
  return numbers;
}();

/// The first position past `min_bytes` at which the hash of the window is low; 0 if there is none.
std::size_t scan_for_cut(ByteView bytes, std::size_t min_bytes) {
  const std::uint64_t threshold = ~std::uint64_t{0} / min_bytes;

  std::uint64_t hash = 0;
  for (const std::uint8_t byte : bytes.subspan(min_bytes - hash_window_bytes, hash_window_bytes)) {
    hash = 2 * hash + gear[byte];
  }

  // Two bytes a step halve the chain of operations that wait for each other.
#pragma GCC unroll 4
  for (std::size_t position = min_bytes; position + 2 <= bytes.size(); position += 2) {
    const std::uint64_t first = gear[bytes[position]];
    if (2 * hash + first < threshold) [[unlikely]] {
      return position + 1;
    }

    hash = 4 * hash + (2 * first + gear[bytes[position + 1]]);
    if (hash < threshold) [[unlikely]] {
      return position + 2;
    }
  }
  return 0;
}

}  // namespace

CutRule::CutRule(std::uint64_t block_bytes, bool is_by_content, std::shared_ptr<const codec::Classifier> classifier)
    : is_by_content_{is_by_content},
      max_bytes_{std::min<std::uint64_t>(block_bytes, max_chunk_bytes)},
      classifier_{std::move(classifier)} {}

std::size_t CutRule::limit_bytes(std::size_t room_bytes) const {
  return is_by_content_ ? max_bytes_ : std::min(max_bytes_, room_bytes);
}

std::size_t CutRule::find_cut(ByteView bytes, std::size_t room_bytes) const {
  const std::size_t limit = limit_bytes(room_bytes);
  const ByteView candidates = bytes.first(std::min(bytes.size(), limit));

  if (const std::size_t min_bytes = max_bytes_ / max_to_min_ratio; is_by_content_ && candidates.size() > min_bytes) {
    if (const std::size_t cut = scan_for_cut(candidates, min_bytes); cut > 0) {
      return cut;
    }
  }
  return candidates.size() == limit ? limit : 0;
}

Chunk CutRule::first_chunk(ByteView bytes, std::size_t room_bytes) const {
  const std::size_t cut = find_cut(bytes, room_bytes);
  return Chunk::of(cut > 0 ? bytes.first(cut) : bytes);
}

std::vector<Chunk> CutRule::chunks(ByteView bytes, std::size_t start_limit) const {
  COFFRET_ASSERT(start_limit <= bytes.size());

  std::vector<Chunk> found;
  for (std::size_t start = 0; start < start_limit; start += found.back().bytes.size()) {
    found.push_back(first_chunk(bytes.subspan(start), max_bytes_));
    found.back().kind = classifier_->kind_of(found.back().bytes);
  }
  return found;
}

}  // namespace coffret::write
