// What the encoder chooses, and what that costs.
#include "plugins/huffman/emulated_coder.hpp"
#include "plugins/huffman/huffman_codec.hpp"
#include "support/sample_data.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <algorithm>
#include <numeric>
#include <optional>
#include <random>
#include <utility>

namespace coffret::test {
namespace {

constexpr std::size_t group_bytes = std::size_t{128} * 1024;

/// Also checks that each CPU level writes the same block and reads it back.
Bytes encode_checked(const Bytes& input, const std::optional<Dictionary>& dictionary = {}) {
  Bytes block = Coder{huffman_codec(), {.dictionary = dictionary}}.encode(input);

  for (const CpuLevel level : {CpuLevel::portable, CpuLevel::avx2, CpuLevel::avx512}) {
    Coder coder{huffman_codec(), {.dictionary = dictionary, .max_cpu_level = level}};
    Bytes output(input.size());
    coder.decode(block, output);

    EXPECT_TRUE(output == input) << name_of(level);
    EXPECT_TRUE(coder.encode(input) == block) << name_of(level);
  }

  EmulatedCoder emulated{dictionary};
  EXPECT_TRUE(emulated.decode(block, input.size()) == input) << "emulated AVX-512";
  EXPECT_TRUE(emulated.encode(input) == block) << "emulated AVX-512";
  return block;
}

/// Noise in which the `width_bits` lowest bits of each byte vary.
Bytes narrow_noise(std::size_t size, unsigned width_bits, std::uint8_t first_symbol = 0) {
  Bytes bytes = random_bytes(size);
  for (std::uint8_t& byte : bytes) {
    byte = static_cast<std::uint8_t>(first_symbol + byte % (1U << width_bits));
  }

  return bytes;
}

/// The walk of a tree of random shape. Each leaf adds to `message` as often as its code length suits.
std::string random_tree(ByteView symbols, std::size_t weight, std::mt19937_64& random, Bytes& message) {
  if (symbols.size() == 1) {
    message.insert(message.end(), weight, symbols[0]);
    return {'*', static_cast<char>(symbols[0])};
  }

  const std::size_t middle = random() % 2 == 0 ? symbols.size() / 2 : 1 + random() % (symbols.size() - 1);
  const std::string zero_side = random_tree(symbols.first(middle), weight / 2, random, message);
  return '#' + zero_side + random_tree(symbols.subspan(middle), weight / 2, random, message);
}

bool uses_dictionary(const Bytes& block) {
  return (block.at(0) & 0b11) == 3;
}

TEST(Block, TakesItsWidthForEvenlySpreadSymbols) {
  for (unsigned width_bits = 1; width_bits <= 7; ++width_bits) {
    const std::size_t size = encode_checked(narrow_noise(40'008, width_bits, 100)).size();
    const std::size_t symbol_bytes = 5001 * width_bits;

    EXPECT_GT(size, symbol_bytes);
    EXPECT_LE(size, symbol_bytes + 6 + (1U << width_bits) / 8) << "a bit for each length, and a few bytes";
  }
}

TEST(Block, CodesAllSymbolsAtOnce) {
  Bytes input(256 + 1000, 7);
  std::iota(input.begin(), input.begin() + 256, 0);

  // The 7s take 1 bit and the others at most 9; the table takes about 1 for each.
  EXPECT_LE(encode_checked(input).size(), (1001 + 255 * 9 + 256) / 8 + 6);
}

TEST(Block, DoesNotCapCodeLengths) {
  // These weights force lengths of 23, 23, 22 and so on down to 1.
  Bytes input{0};
  std::size_t optimal_bits = 23;
  for (std::size_t symbol = 1, weight = 1, previous = 1; symbol <= 23; ++symbol) {
    input.insert(input.end(), weight, static_cast<std::uint8_t>(symbol));
    optimal_bits += weight * (24 - symbol);
    previous = std::exchange(weight, weight + previous);
  }

  const Bytes block = encode_checked(input);
  EXPECT_EQ((block.at(0) >> 2) & 0b11111, 23) << "the table's longest length";
  EXPECT_LE(block.size(), optimal_bits / 8 + 20);
}

TEST(Block, BuildsANewCodeForEachGroup) {
  Bytes input = narrow_noise(group_bytes, 1, 'a');
  const Bytes other_symbols = narrow_noise(group_bytes, 1, 'x');
  input.insert(input.end(), other_symbols.begin(), other_symbols.end());

  EXPECT_LE(encode_checked(input).size(), input.size() / 8 + 10);
}

TEST(Block, StoresNoiseBetweenCodedGroupsForAByteASegment) {
  Bytes input(3 * group_bytes, 'z');
  const Bytes noise = random_bytes(group_bytes);
  std::copy(noise.begin(), noise.end(), input.begin() + group_bytes);

  // A group of one symbol takes 21 bits, and the first stored segment's mode fits in the same three bytes.
  EXPECT_EQ(encode_checked(input).size(), 3 + (group_bytes + 3) + 3);
}

TEST(Block, CarriesItsOwnTableWhenTheDictionaryLacksASymbol) {
  const Bytes input = bytes_of("exercice exercice exercice");
  EXPECT_EQ(encode_checked(input, tree_from_text(exercice_tree)), encode_checked(input));
}

TEST(Block, CarriesItsOwnTableWhenTheDictionaryCodesBadly) {
  const Bytes input = bytes_of("xrxrrxxrxrrrxxrxrxxrxrrxrxxrxrrx");
  EXPECT_EQ(encode_checked(input, tree_from_text(exercice_tree)), encode_checked(input));
}

TEST(Block, IsStoredWhenTheDictionaryWouldGrowIt) {
  EXPECT_EQ(encode_checked({20}, tree_from_text(chain_tree(20))), (Bytes{0, 20}));
}

RC_GTEST_PROP(Block, RoundTripsThroughATreeOfAnyShape, (std::uint64_t seed)) {
  std::mt19937_64 random{seed};
  Bytes symbols(256);
  std::iota(symbols.begin(), symbols.end(), 0);
  std::shuffle(symbols.begin(), symbols.end(), random);
  symbols.resize(1 + random() % 256);

  Bytes message;
  const Dictionary dictionary = tree_from_text(random_tree(symbols, 2048 + random() % 2048, random, message));
  std::shuffle(message.begin(), message.end(), random);

  RC_ASSERT(uses_dictionary(encode_checked(message, dictionary)));
}

}  // namespace
}  // namespace coffret::test
