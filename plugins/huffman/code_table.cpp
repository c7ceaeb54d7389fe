#include "huffman/code_table.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace coffret::huffman {
namespace {

constexpr unsigned longest_field_bits = 5;
constexpr unsigned rice_field_bits = 2;

struct BitCounter {
  void write(std::uint64_t /*value*/, unsigned width_bits) { size_bits += width_bits; }

  std::size_t size_bits = 0;
};

/// As many zeros, a one, and then a plain field.
template <class Writer>
void write_unary_then(unsigned zeros, std::uint64_t value, unsigned width_bits, Writer& out) {
  out.write(((value << 1) | 1) << zeros, zeros + 1 + width_bits);
}

/// Stops counting at 32, which no valid field reaches.
unsigned read_unary(BitReader& in) {
  const auto zeros = static_cast<unsigned>(std::countr_zero(static_cast<std::uint32_t>(in.peek())));
  in.skip(zeros + 1);
  return zeros;
}

/// Elias's gamma code, for a number from 1.
template <class Writer>
void write_gamma(std::size_t number, Writer& out) {
  const auto width_bits = static_cast<unsigned>(std::bit_width(number >> 1));
  write_unary_then(width_bits, number & low_bits(width_bits), width_bits, out);
}

std::uint64_t read_gamma(BitReader& in) {
  const unsigned width_bits = read_unary(in);
  return (std::uint64_t{1} << width_bits) | in.read(width_bits);
}

unsigned best_rice_bits(const LeafList& lengths, unsigned longest) {
  std::array<unsigned, 1U << rice_field_bits> costs{};

  for (const Leaf& leaf : lengths) {
    for (unsigned rice_bits = 0; rice_bits < costs.size(); ++rice_bits) {
      costs[rice_bits] += ((longest - leaf.depth) >> rice_bits) + rice_bits;
    }
  }

  return static_cast<unsigned>(std::min_element(costs.begin(), costs.end()) - costs.begin());
}

/// The position after the stretch of consecutive symbols that starts at `start`.
std::size_t end_of_range(const LeafList& lengths, std::size_t start) {
  std::size_t end = start + 1;
  while (end < lengths.size() && lengths[end].symbol == lengths[end - 1].symbol + 1) {
    ++end;
  }

  return end;
}

template <class Writer>
void write_fields(const LeafList& lengths, Writer& out) {
  unsigned longest = 0;
  for (const Leaf& leaf : lengths) {
    longest = std::max<unsigned>(longest, leaf.depth);
  }

  out.write(longest, longest_field_bits);
  if (longest == 0) {
    out.write(lengths[0].symbol, 8);
    return;
  }

  const unsigned rice_bits = best_rice_bits(lengths, longest);
  out.write(rice_bits, rice_field_bits);

  for (std::size_t next = 0; next < lengths.size();) {
    const std::size_t end = end_of_range(lengths, next);
    write_gamma(next == 0 ? lengths[0].symbol + 1 : lengths[next].symbol - lengths[next - 1].symbol - 1, out);
    write_gamma(end - next, out);

    for (; next < end; ++next) {
      const unsigned shortfall = longest - lengths[next].depth;
      write_unary_then(shortfall >> rice_bits, shortfall & low_bits(rice_bits), rice_bits, out);
    }
  }
}

unsigned read_shortfall(BitReader& in, unsigned rice_bits) {
  const unsigned quotient = read_unary(in);
  return (quotient << rice_bits) | in.read(rice_bits);
}

}  // namespace

void write_code_table(const LeafList& lengths, BitWriter& out) {
  write_fields(lengths, out);
}

std::size_t code_table_bits(const LeafList& lengths) {
  BitCounter counter;
  write_fields(lengths, counter);
  return counter.size_bits;
}

LeafList read_code_table(BitReader& in) {
  LeafList lengths;

  const unsigned longest = in.read(longest_field_bits);
  if (longest == 0) {
    lengths.push_back({static_cast<std::uint8_t>(in.read(8)), 0});
    return lengths;
  }

  const unsigned rice_bits = in.read(rice_field_bits);
  std::int64_t free_codes = std::int64_t{1} << longest;  // of the longest length

  for (std::uint64_t symbol = 0; free_codes > 0;) {
    symbol += read_gamma(in) - (lengths.size() == 0 ? 1 : 0);
    const std::uint64_t end = symbol + read_gamma(in);
    if (end > symbol_count) {
      plugin::fail_corrupt("a code table runs past symbol 255");
    }

    for (; symbol < end; ++symbol) {
      const unsigned shortfall = read_shortfall(in, rice_bits);
      if (shortfall >= longest) {
        plugin::fail_corrupt("a code table has a length below 1");
      }

      lengths.push_back({static_cast<std::uint8_t>(symbol), static_cast<std::uint8_t>(longest - shortfall)});
      free_codes -= std::int64_t{1} << shortfall;
    }
  }

  if (free_codes < 0) {
    plugin::fail_corrupt("a code table has more codes than its lengths allow");
  }

  return lengths;
}

}  // namespace coffret::huffman
