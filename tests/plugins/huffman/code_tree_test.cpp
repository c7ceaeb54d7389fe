#include "huffman/code_tree.hpp"
#include "huffman/dictionary.hpp"
#include "plugins/huffman/huffman_codec.hpp"
#include "support/sample_data.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <algorithm>
#include <bit>
#include <limits>
#include <map>

namespace coffret::test {
namespace {

using huffman::CodeTree;
using huffman::Histogram;
using Codes = std::map<char, std::string>;

/// Each leaf's code follows from the one before: add one, then pad with zeros to its depth.
Codes codes_of(const CodeTree& tree) {
  Codes codes;
  std::string code;

  for (const huffman::Leaf& leaf : tree.leaves()) {
    code.resize(leaf.depth, '0');
    codes[static_cast<char>(leaf.symbol)] = code;
    code = code.substr(0, code.rfind('0')) + '1';
  }

  return codes;
}

std::string spell(std::string_view message, std::string_view tree_text) {
  const Codes codes = codes_of(huffman::Dictionary::parse_text(tree_text).tree());

  std::string digits;
  for (const char symbol : message) {
    digits += codes.at(symbol);
  }

  return digits;
}

Histogram weigh(std::string_view symbols, const std::vector<std::uint64_t>& weights) {
  Histogram histogram{};
  for (std::size_t position = 0; position < symbols.size(); ++position) {
    histogram[symbols[position]] = weights.at(position);
  }

  return histogram;
}

Histogram histogram_of(ByteView bytes) {
  Histogram histogram{};
  huffman::count_bytes(bytes, histogram);
  return histogram;
}

CodeTree optimal_tree(const Histogram& weights) {
  return CodeTree::from_lengths(huffman::optimal_lengths(weights));
}

std::uint64_t optimal_bits(const Histogram& weights) {
  return huffman::cost_bits(optimal_tree(weights).leaves(), weights).value();
}

/// The least cost of any tree, by trying every way to divide every subset of the symbols in two.
std::uint64_t brute_force_bits(const std::vector<std::uint64_t>& weights) {
  std::vector<std::uint64_t> best(std::size_t{1} << weights.size());

  for (std::size_t subset = 1; subset < best.size(); ++subset) {
    if (std::has_single_bit(subset)) {
      continue;
    }

    best[subset] = std::numeric_limits<std::uint64_t>::max();
    for (std::size_t side = (subset - 1) & subset; side != 0; side = (side - 1) & subset) {
      best[subset] = std::min(best[subset], best[side] + best[subset ^ side]);
    }

    for (std::size_t symbol = 0; symbol < weights.size(); ++symbol) {
      best[subset] += weights[symbol] * ((subset >> symbol) & 1);
    }
  }

  return best.back();
}

constexpr std::string_view sentence = "A SIMPLE STRING TO BE ENCODED USING A MINIMAL NUMBER OF BITS";

TEST(Histogram, AgreesWithCountingEachByteAlone) {
  const Bytes bytes = skewed_bytes(5003);
  const Histogram histogram = histogram_of(bytes);

  for (int symbol = 0; symbol < 256; ++symbol) {
    EXPECT_EQ(histogram[symbol], std::count(bytes.begin(), bytes.end(), symbol)) << symbol;
  }
}

TEST(OptimalCode, HasTheKnownCosts) {
  EXPECT_EQ(optimal_bits(weigh("abcde", {20, 15, 7, 14, 44})), 212U);
  EXPECT_EQ(optimal_bits(histogram_of(bytes_of("exercice"))), 18U);
  EXPECT_EQ(optimal_bits(histogram_of(bytes_of(sentence))), 236U);
}

TEST(OptimalCode, CostsAsMuchAsTheFrenchTable) {
  const Histogram per_thousand =
      weigh("E SANIRTUOLDCMPV'.QBFG,-HJKXY?ZW", {144, 128, 62, 62, 62, 58, 57, 57, 49, 48, 43, 33, 26, 24, 21, 13,
                                                 13,  8,   8,  7,  7,  7,  7,  7,  7,  7,  7,  6,  6,  6,  5,  5});
  EXPECT_EQ(optimal_bits(per_thousand), 4306U);
}

RC_GTEST_PROP(OptimalCode, CostsNoMoreThanAnyTree, ()) {
  const auto count = *rc::gen::inRange<std::size_t>(1, 9);
  const auto limit = *rc::gen::element<std::uint64_t>(3, 100, 100'000, std::uint64_t{1} << 50);
  const auto weights =
      *rc::gen::container<std::vector<std::uint64_t>>(count, rc::gen::inRange<std::uint64_t>(1, limit));

  RC_ASSERT(optimal_bits(weigh(std::string_view{"qwertyui", count}, weights)) == brute_force_bits(weights));
}

RC_GTEST_PROP(OptimalCode, IsPrefixFreeAndCoversJustTheSymbolsInUse, (std::uint64_t seed)) {
  const Histogram histogram = histogram_of(mixed_bytes(*rc::gen::inRange<std::size_t>(1, 20'000), seed));
  const Codes codes = codes_of(optimal_tree(histogram));

  for (int symbol = 0; symbol < 256; ++symbol) {
    RC_ASSERT(codes.contains(static_cast<char>(symbol)) == (histogram[symbol] > 0));
  }

  // In sorted order, a prefix comes right before a code that starts with it.
  std::vector<std::string> sorted;
  for (const auto& [symbol, code] : codes) {
    sorted.push_back(code);
  }
  std::sort(sorted.begin(), sorted.end());

  for (std::size_t position = 1; position < sorted.size(); ++position) {
    RC_ASSERT(!sorted[position].starts_with(sorted[position - 1]));
  }
}

TEST(OptimalCode, IsAsDeepAsFibonacciWeightsAsk) {
  Histogram weights{1, 1};
  for (std::size_t symbol = 2; symbol <= 64; ++symbol) {
    weights[symbol] = weights[symbol - 1] + weights[symbol - 2];
  }

  const Codes codes = codes_of(optimal_tree(weights));
  EXPECT_EQ(codes.at(0).size(), 64U);
  EXPECT_EQ(codes.at(64).size(), 1U);
}

TEST(CodeTree, HasNoCostForASymbolWithoutALeaf) {
  EXPECT_EQ(huffman::cost_bits(optimal_tree(weigh("ab", {1, 1})).leaves(), weigh("ac", {1, 1})), std::nullopt);
}

TEST(CodeTree, GathersEqualLengthsIntoCompleteSubtrees) {
  // One code of 2 bits, five of 3 and two of 4. Four of the five make the subtree with the shallowest root.
  const CodeTree tree = optimal_tree(weigh("abcdefgh", {2, 2, 4, 2, 1, 2, 1, 2}));
  const Codes expected{{'a', "000"}, {'b', "001"}, {'d', "010"},  {'f', "011"},
                       {'c', "10"},  {'h', "110"}, {'e', "1110"}, {'g', "1111"}};
  EXPECT_EQ(codes_of(tree), expected);
}

TEST(CodeTree, KeepsTheCodesOfAnImportedTree) {
  EXPECT_EQ(spell("exercice", exercice_tree), "000100001110111000");
}

TEST(CodeTree, SpellsTheKnownSentence) {
  std::string digits = spell(sentence, "#####*C*F*A*I##*B*O#*T#*P*D###*M*S##*G*L#*R*U##*E*N* ");
  ASSERT_EQ(digits.size(), 236U);
  digits += "0000";

  std::vector<int> bytes;
  for (std::size_t position = 0; position < digits.size(); position += 8) {
    bytes.push_back(std::stoi(digits.substr(position, 8), nullptr, 2));
  }

  EXPECT_EQ(bytes, (std::vector{31,  38, 29, 92, 242, 214, 59, 78,  203, 211, 62, 104, 21,  248, 255,
                                121, 59, 78, 62, 14,  152, 26, 253, 188, 38,  91, 168, 122, 22,  144}));
}

}  // namespace
}  // namespace coffret::test
