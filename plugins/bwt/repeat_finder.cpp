// A rolling hash covers the last 32 bytes. About one position in 32 is an anchor, chosen by that hash, so that equal
// content has its anchors in the same places. Only anchors are kept in the table and looked up there.
#include "bwt/repeat_finder.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

#include "bwt/large_array.hpp"

namespace coffret::bwt {
namespace {

/// Shorter repeats cost less in the sorted text than their position, length and distance would.
constexpr std::uint32_t worthwhile_bytes = 128;

/// The same for a repeat that keeps the distance of the one before, as after an edit in a copy of a file.
constexpr std::uint32_t worthwhile_resumed_bytes = 64;

constexpr unsigned anchor_bits = 5;

constexpr std::array<std::uint64_t, 256> byte_hashes = [] {
  std::array<std::uint64_t, 256> hashes{};
  std::uint64_t state = 1;
  for (std::uint64_t& hash : hashes) {
    state = (state ^ (state >> 29)) * 0x9e3779b97f4a7c15 + 1;
    hash = state ^ (state >> 32);
  }
  return hashes;
}();

class RepeatFinder {
 public:
  explicit RepeatFinder(plugin::Input input)
      : input_{input},
        slot_bits_{static_cast<unsigned>(std::bit_width(input.size() >> anchor_bits | 1))},
        slots_{std::size_t{1} << slot_bits_} {
    std::fill_n(slots_.data(), std::size_t{1} << slot_bits_, 0);
    repeats_.reserve(input.size() / worthwhile_resumed_bytes);
  }

  std::vector<Repeat> find() && {
    for (std::size_t start = 0; start < input_.size(); start += batch_bytes) {
      const std::span<Anchor> anchors = scan(start, std::min(start + batch_bytes, input_.size()));

      // Each pass fetches what the next one reads.
      for (const Anchor& anchor : anchors) {
        __builtin_prefetch(&slot_of(anchor));
      }
      for (Anchor& anchor : anchors) {
        anchor.earlier_position = std::exchange(slot_of(anchor), anchor.position);
        __builtin_prefetch(&input_[anchor.earlier_position]);
      }
      for (const Anchor& anchor : anchors) {
        consider(anchor);
      }
    }
    return std::move(repeats_);
  }

 private:
  static constexpr std::size_t batch_bytes = 1024;

  struct Anchor {
    std::uint64_t hash;
    std::uint32_t position;
    std::uint32_t earlier_position;
  };

  std::span<Anchor> scan(std::size_t start, std::size_t end) {
    const std::uint8_t* const bytes = input_.data();
    std::uint64_t hash = hash_;
    std::size_t count = 0;

    for (std::size_t position = start; position < end; ++position) {
      hash = (hash << 2) + byte_hashes[bytes[position]];
      batch_[count].hash = hash;
      batch_[count].position = static_cast<std::uint32_t>(position);
      count += hash >> (64 - anchor_bits) == 0 ? 1 : 0;
    }

    // Content with a short period has few hashes, and may have no anchor. So the last position always is one.
    count += hash >> (64 - anchor_bits) == 0 ? 0 : 1;

    hash_ = hash;
    return {batch_.data(), count};
  }

  std::uint32_t& slot_of(const Anchor& anchor) const {
    return slots_.data()[anchor.hash * 0x9e3779b97f4a7c15 >> (64 - slot_bits_)];
  }

  void consider(const Anchor& anchor) {
    const Repeat last = repeats_.empty() ? Repeat{} : repeats_.back();
    if (anchor.position < last.end()) {
      return;
    }

    const Repeat resumed = extend(anchor.position, last.distance_bytes, last.end());
    const Repeat found = extend(anchor.position, anchor.position - anchor.earlier_position, last.end());

    if (found.length_bytes >= worthwhile_bytes && found.length_bytes > resumed.length_bytes) {
      repeats_.push_back(found);
    } else if (resumed.length_bytes >= worthwhile_resumed_bytes) {
      repeats_.push_back(resumed);
    }
  }

  /// The longest repeat at this distance that touches `position`, and starts at `min_start` or later.
  Repeat extend(std::uint32_t position, std::uint32_t distance_bytes, std::uint32_t min_start) const {
    if (distance_bytes == 0) {
      return {};
    }

    std::uint32_t start = position;
    while (start > std::max(min_start, distance_bytes) && input_[start - 1] == input_[start - 1 - distance_bytes]) {
      --start;
    }

    std::uint32_t end = position;
    while (end + 8 <= input_.size() && std::memcmp(&input_[end], &input_[end - distance_bytes], 8) == 0) {
      end += 8;
    }
    while (end < input_.size() && input_[end] == input_[end - distance_bytes]) {
      ++end;
    }
    return {.start = start, .length_bytes = end - start, .distance_bytes = distance_bytes};
  }

  plugin::Input input_;
  unsigned slot_bits_;
  LargeArray<std::uint32_t> slots_;
  std::uint64_t hash_ = 0;
  std::array<Anchor, batch_bytes> batch_;
  std::vector<Repeat> repeats_;
};

}  // namespace

std::vector<Repeat> find_repeats(plugin::Input input) {
  return RepeatFinder{input}.find();
}

std::size_t count_literals(plugin::Input input, std::span<const Repeat> repeats) {
  std::size_t literal_bytes = input.size();
  for (const Repeat& repeat : repeats) {
    literal_bytes -= repeat.length_bytes;
  }
  return literal_bytes;
}

void gather_literals(plugin::Input input, std::span<const Repeat> repeats, plugin::Output literals) {
  std::uint8_t* filled = literals.data();
  std::size_t position = 0;

  for (const Repeat& repeat : repeats) {
    filled = std::copy(input.begin() + position, input.begin() + repeat.start, filled);
    position = repeat.end();
  }
  std::copy(input.begin() + position, input.end(), filled);
}

std::uint64_t repeat_list_bytes(std::uint64_t input_bytes) {
  return input_bytes / worthwhile_resumed_bytes * sizeof(Repeat);
}

}  // namespace coffret::bwt
