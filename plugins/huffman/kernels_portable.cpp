// The kernels in plain C++, eight items at a time and without branches on the data.
#include "huffman/kernels.hpp"
#include "huffman/words.hpp"

#include <array>
#include <bit>

namespace coffret::huffman {
namespace {

std::size_t copy_bits(const std::uint8_t* source, unsigned skip_bits, std::size_t count, std::uint8_t* target) {
  std::size_t ones = 0;

  for (std::size_t done = 0; done < count; done += 64, source += 8, target += 8) {
    // The two loads agree on the 56 bits that they share.
    std::uint64_t word = (load_word(source) >> skip_bits) | (load_word(source + 1) << (8 - skip_bits));
    if (count - done < 64) {
      word &= low_bits(count - done);
    }

    store_word(target, word);
    ones += std::popcount(word);
  }

  return ones;
}

void translate(const std::uint8_t* source, std::size_t count, const std::uint8_t* table, std::uint8_t* target) {
  for (std::size_t done = 0; done < count; done += 8) {
    for (unsigned item = 0; item < 8; ++item) {
      target[done + item] = table[source[done + item]];
    }
  }
}

std::size_t split(std::uint8_t* ranks, std::size_t count, std::uint8_t pivot, std::uint8_t* ones,
                  std::uint8_t* bitmap) {
  std::size_t one_count = 0;

  for (std::size_t done = 0; done < count; done += 8) {
    // One load, since each would have to wait and see where the stores before it go.
    const std::uint64_t eight_ranks = load_word(ranks + done);
    unsigned bits = 0;

    for (unsigned item = 0; item < 8; ++item) {
      const auto rank = static_cast<std::uint8_t>(eight_ranks >> 8 * item);
      const unsigned bit = rank >= pivot ? 1 : 0;

      ranks[done + item - one_count] = rank;
      ones[one_count] = rank;
      one_count += bit;
      bits |= bit << item;
    }

    *bitmap++ = static_cast<std::uint8_t>(bits);
  }

  return one_count;
}

/// What a byte of the bitmap asks of a merge.
struct MergeStep {
  std::array<std::uint8_t, 8> places;  ///< in the next eight zeros followed by the next eight ones
  std::uint8_t one_count;
};

constexpr std::array<MergeStep, 256> merge_steps = [] {
  std::array<MergeStep, 256> steps{};

  for (unsigned bits = 0; bits < steps.size(); ++bits) {
    MergeStep& step = steps[bits];

    for (unsigned item = 0; item < 8; ++item) {
      const bool is_one = ((bits >> item) & 1) != 0;
      step.places[item] = static_cast<std::uint8_t>(is_one ? 8 + step.one_count++ : item - step.one_count);
    }
  }

  return steps;
}();

void merge(const std::uint8_t* bitmap, std::size_t count, const std::uint8_t* zeros, const std::uint8_t* ones,
           std::uint8_t* target) {
  for (std::size_t done = 0; done < count; done += 8) {
    const MergeStep& step = merge_steps[*bitmap++];

    std::array<std::uint8_t, 16> candidates;
    store_word(candidates.data(), load_word(zeros));
    store_word(candidates.data() + 8, load_word(ones));

    for (unsigned item = 0; item < 8; ++item) {
      target[done + item] = candidates[step.places[item]];
    }

    zeros += 8 - step.one_count;
    ones += step.one_count;
  }
}

void pack(const std::uint8_t* ranks, std::size_t count, std::uint8_t first_rank, unsigned width_bits,
          std::uint8_t* codes) {
  for (std::size_t done = 0; done < count; done += 8, codes += width_bits) {
    std::uint64_t word = 0;
    for (unsigned item = 0; item < 8; ++item) {
      word |= static_cast<std::uint64_t>(ranks[done + item] - first_rank) << (item * width_bits);
    }

    store_word(codes, word);
  }
}

void unpack(const std::uint8_t* codes, std::size_t count, unsigned width_bits, const std::uint8_t* symbols,
            std::uint8_t* target) {
  for (std::size_t done = 0; done < count; done += 8, codes += width_bits) {
    std::uint64_t word = load_word(codes);
    for (unsigned item = 0; item < 8; ++item, word >>= width_bits) {
      target[done + item] = symbols[word & low_bits(width_bits)];
    }
  }
}

}  // namespace

const Kernels portable_kernels{copy_bits, translate, split, merge, pack, unpack};

}  // namespace coffret::huffman
