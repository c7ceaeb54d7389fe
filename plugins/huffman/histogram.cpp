#include "huffman/histogram.hpp"

#include "huffman/words.hpp"

#include <algorithm>

namespace coffret::huffman {
namespace {

/// An increment waits for the last one of the same counter, so neighbouring bytes count in different tables.
constexpr std::size_t table_count = 8;

/// Unused counters after each table. A CPU mistakes addresses that are a multiple of 4 KiB apart for the same.
constexpr std::size_t table_gap = 16;

/// Below this, clearing and summing the tables takes longer than they save.
constexpr std::size_t min_stretch_bytes = 2048;

/// Keeps the 32-bit counters from overflowing.
constexpr std::size_t max_stretch_bytes = std::size_t{1} << 30;

/// The size of `bytes` is a multiple of table_count.
void count_stretch(plugin::Input bytes, Histogram& histogram) {
  std::array<std::array<std::uint32_t, symbol_count + table_gap>, table_count> tables{};

  for (std::size_t done = 0; done < bytes.size(); done += table_count) {
    // A load for each byte would compete with the counters' own.
    const auto first = load_word<std::uint32_t>(bytes.data() + done);
    const auto second = load_word<std::uint32_t>(bytes.data() + done + 4);

    for (unsigned byte = 0; byte < 4; ++byte) {
      ++tables[byte][(first >> 8 * byte) & 0xff];
      ++tables[4 + byte][(second >> 8 * byte) & 0xff];
    }
  }

  for (const auto& table : tables) {
    for (std::size_t symbol = 0; symbol < symbol_count; ++symbol) {
      histogram[symbol] += table[symbol];
    }
  }
}

}  // namespace

void count_bytes(plugin::Input bytes, Histogram& histogram) {
  while (bytes.size() >= min_stretch_bytes) {
    const std::size_t stretch_bytes = std::min(bytes.size() - bytes.size() % table_count, max_stretch_bytes);
    count_stretch(bytes.first(stretch_bytes), histogram);
    bytes = bytes.subspan(stretch_bytes);
  }

  for (const std::uint8_t byte : bytes) {
    ++histogram[byte];
  }
}

}  // namespace coffret::huffman
