#include "arm64/census.hpp"

#include "arm64/word.hpp"

#include <algorithm>

namespace coffret::arm64 {
namespace {

using Bytes [[gnu::vector_size(16)]] = std::uint8_t;

/// A count for each offset in a word.
using Counts = std::array<std::size_t, word_bytes>;

/// A lane then counts to at most 128.
constexpr std::size_t max_census_bytes = 2048;

/// A few bytes prove nothing, so a short sample needs as many opcodes as one of this size.
constexpr std::size_t min_judged_words = 64;

Bytes has(Bytes bytes, std::uint8_t mask, std::uint8_t value) {
  return reinterpret_cast<Bytes>((bytes & mask) == value);
}

Counts by_offset(Bytes lanes) {
  Counts counts{};
  for (std::size_t lane = 0; lane < sizeof lanes; ++lane) {
    counts[lane % word_bytes] += lanes[lane];
  }
  return counts;
}

}  // namespace

Verdict take_census(plugin::Input bytes) {
  const std::size_t vector_count = std::min(bytes.size(), max_census_bytes) / sizeof(Bytes);
  Bytes transfer_lanes{};
  Bytes operation_lanes{};
  for (std::size_t index = 0; index < vector_count; ++index) {
    Bytes vector;
    std::memcpy(&vector, &bytes[index * sizeof vector], sizeof vector);

    transfer_lanes -= has(vector, 0xAF, 0xA9);  // LDR, STR, LDP and STP
    operation_lanes -= has(vector, 0x7F, 0x2A) | has(vector, 0x7F, 0x52) | has(vector, 0xBF, 0x91) |
                       has(vector, 0x7C, 0x14);  // MOV in two forms, ADD and SUB, B and BL
  }

  const Counts transfers = by_offset(transfer_lanes);
  const Counts operations = by_offset(operation_lanes);
  Counts totals{};
  std::ranges::transform(transfers, operations, totals.begin(), std::plus{});
  const auto top_byte = static_cast<std::size_t>(std::ranges::max_element(totals) - totals.begin());

  // Code has both groups, unlike a table with one common byte, and at one offset only, unlike text and random bytes.
  std::ranges::sort(totals, std::greater{});
  const std::size_t evidence = std::min({totals[0] - totals[1], 8 * transfers[top_byte], 8 * operations[top_byte]});

  // It suits if that comes to an eighth of the words. In compiled code it is about half of them.
  const std::size_t words = std::max(vector_count * sizeof(Bytes) / word_bytes, min_judged_words);
  const std::size_t rating = std::min<std::size_t>(evidence * 8 * plugin::suits / words, plugin::certain);
  return {static_cast<int>(rating), (top_byte + 1) % word_bytes};
}

}  // namespace coffret::arm64
