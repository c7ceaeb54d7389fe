#include "write/chunker.hpp"

#include "format/limits.hpp"
#include "io/file_source.hpp"

#include <algorithm>
#include <array>

namespace coffret::write {
namespace {

/// Small enough to be hashed while it is in the cache, and to be verified for a short read.
constexpr std::size_t max_chunk_bytes = 128 * format::kibibyte;

/// The shortest chunk is this part of the longest, and a cut comes as far again past it on average. So only half of a
/// large file is scanned, and none of a small one.
constexpr std::size_t shortest_parts = 8;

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

Chunker::Chunker(std::size_t block_bytes, bool cuts_by_content)
    : cuts_by_content_{cuts_by_content}, max_bytes_{std::min(block_bytes, max_chunk_bytes)}, buffer_{2 * max_bytes_} {}

void Chunker::start(Source& content) {
  content_ = &content;
  unread_ = {};
  is_at_end_of_data_ = false;
}

Chunker::Next Chunker::next(std::size_t room_bytes) {
  std::size_t cut = find_cut(room_bytes);
  if (cut == 0 && !is_at_end_of_data_) {
    read_more();
    cut = find_cut(room_bytes);
  }

  if (unread_.empty()) {
    is_at_end_of_data_ = false;
    return {.hole_bytes = content_->skip_hole()};
  }

  const ByteView chunk = unread_.first(cut > 0 ? cut : unread_.size());
  unread_ = unread_.subspan(chunk.size());
  return {chunk};
}

std::size_t Chunker::find_cut(std::size_t room_bytes) const {
  const std::size_t limit = cuts_by_content_ ? max_bytes_ : std::min(max_bytes_, room_bytes);
  const ByteView candidates = unread_.first(std::min(unread_.size(), limit));

  if (const std::size_t min_bytes = max_bytes_ / shortest_parts; cuts_by_content_ && candidates.size() > min_bytes) {
    if (const std::size_t cut = scan_for_cut(candidates, min_bytes); cut > 0) {
      return cut;
    }
  }
  return candidates.size() == limit ? limit : 0;
}

void Chunker::read_more() {
  const ByteSpan buffer = buffer_.span();
  const std::size_t kept = unread_.size();
  std::copy(unread_.begin(), unread_.end(), buffer.begin());

  unread_ = buffer.first(kept + io::read_fully(*content_, buffer.subspan(kept)));
  is_at_end_of_data_ = unread_.size() < buffer.size();
}

}  // namespace coffret::write
