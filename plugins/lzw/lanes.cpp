#include "lzw/lanes.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <span>

namespace coffret::lzw {
namespace {

/// A table with fewer free codes counts as full, since the lanes would advance only a few bytes at a time.
constexpr std::size_t min_free_codes = 16;

/// The parse of one stretch.
struct Lane {
  CodeRange range;
  PhraseTable* table;
  Code* codes;  ///< each at the index of the code that it helps to define
  SegmentWriter writer;
  const std::uint8_t* input = nullptr;  ///< the next byte to parse
  std::uint32_t open_code = 0;          ///< of the unfinished phrase
  std::uint32_t next_code = 0;

  bool is_done() const { return writer.rest().empty(); }
  std::size_t parsed_bytes() const { return input - writer.rest().data(); }
  std::size_t bytes_left() const { return writer.rest().size() - parsed_bytes(); }
  std::size_t free_codes() const { return range.limit() - next_code; }

  void start_segment() {
    table->clear();
    input = writer.rest().data() + 1;
    open_code = writer.rest().front();
    next_code = range.first_new;
  }

  void end_segment_if_due() {
    if (bytes_left() > 0 && free_codes() >= min_free_codes) {
      return;
    }

    codes[next_code] = static_cast<Code>(open_code);
    writer.add(range, {codes + range.first_new, codes + next_code + 1}, parsed_bytes());
    if (!is_done()) {
      start_segment();
    }
  }
};

/// Parses `steps` bytes in each lane, with no branch on where phrases end.
template <std::size_t Count>
[[gnu::noinline]] void advance(std::span<Lane, Count> lanes, std::size_t steps) {
  std::array<std::uint32_t, Count> open_codes;
  std::array<std::uint32_t, Count> next_codes;
  for (std::size_t lane = 0; lane < Count; ++lane) {
    open_codes[lane] = lanes[lane].open_code;
    next_codes[lane] = lanes[lane].next_code;
  }

  for (std::size_t step = 0; step < steps; ++step) {
#pragma GCC unroll 4
    for (std::size_t lane = 0; lane < Count; ++lane) {
      const std::uint32_t byte = lanes[lane].input[step];
      const std::uint32_t longer = lanes[lane].table->find_or_add(open_codes[lane], byte, next_codes[lane]);

      // The code is always written, and stays only if the phrase ends here. A mask, because compilers branch on `?:`.
      const std::uint32_t ends_mask = -static_cast<std::uint32_t>(longer == next_codes[lane]);
      lanes[lane].codes[next_codes[lane]] = static_cast<Code>(open_codes[lane]);
      open_codes[lane] = longer ^ ((longer ^ byte) & ends_mask);
      next_codes[lane] -= ends_mask;
    }
  }

  for (std::size_t lane = 0; lane < Count; ++lane) {
    lanes[lane].input += steps;
    lanes[lane].open_code = open_codes[lane];
    lanes[lane].next_code = next_codes[lane];
  }
}

template <std::size_t Count>
void run_until_one_is_done(std::span<Lane, Count> lanes) {
  while (std::none_of(lanes.begin(), lanes.end(), [](const Lane& lane) { return lane.is_done(); })) {
    // A byte defines at most one code, so no table overflows.
    std::size_t steps = lanes.front().bytes_left();
    for (const Lane& lane : lanes) {
      steps = std::min({steps, lane.bytes_left(), lane.free_codes()});
    }

    advance(lanes, steps);
    for (Lane& lane : lanes) {
      lane.end_segment_if_due();
    }
  }
}

}  // namespace

LaneEncoder::LaneEncoder(unsigned max_bits)
    : range_{byte_codes, max_bits},
      tables_(lane_count, PhraseTable{max_bits}),
      codes_(lane_count * (range_.limit() + 1)) {}

std::size_t LaneEncoder::encode(plugin::Input input, plugin::Output output) {
  // Each lane writes to a part of the output that is large enough for its worst case.
  std::vector<Lane> lanes;
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    const std::size_t start = input.size() * lane / lane_count;
    const std::size_t end = input.size() * (lane + 1) / lane_count;
    const SegmentWriter writer{input.subspan(start, end - start), end == input.size(),
                               &output[start + lane * SegmentWriter::extra_bytes]};

    lanes.push_back({range_, &tables_[lane], &codes_[lane * (range_.limit() + 1)], writer});
    lanes.back().start_segment();
  }

  run_until_one_is_done(std::span<Lane, lane_count>{lanes});

  // Starting a segment takes a byte, so the lanes end a few bytes apart.
  std::size_t block_bytes = 0;
  for (Lane& lane : lanes) {
    run_until_one_is_done(std::span<Lane, 1>{&lane, 1});

    const plugin::Input segments = lane.writer.written();
    std::memmove(&output[block_bytes], segments.data(), segments.size());
    block_bytes += segments.size();
  }

  return block_bytes;
}

}  // namespace coffret::lzw
