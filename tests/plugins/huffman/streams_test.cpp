// Properties of the formats that stand alone: nothing is lost, no split matters, and damage is survived.
#include "plugins/huffman/huffman_codec.hpp"
#include "sdk/support/sources.hpp"
#include "support/errors.hpp"
#include "support/sample_data.hpp"

#include <coffret/filter.hpp>

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

namespace coffret::test {
namespace {

struct StreamCodec {
  std::string format;
  std::optional<Dictionary> dictionary;

  std::string encoded(std::string_view text, std::size_t step_bytes = SIZE_MAX) const {
    return filtered(encode, text, step_bytes);
  }

  std::string decoded(std::string_view stream, std::size_t step_bytes = SIZE_MAX) const {
    return filtered(decode, stream, step_bytes);
  }

  std::string filtered(decltype(encode) filter, std::string_view input, std::size_t step_bytes) const {
    const Bytes bytes = bytes_of(input);
    TricklingSource source{bytes, step_bytes};
    WatchedSink sink;
    filter(source, sink, {.codec = "huffman:format=" + format, .dictionary = dictionary, .codecs = huffman_registry()});
    return sink.received;
  }
};

constexpr std::string_view french_symbols = "ABCDEFGHIJKLMNOPQRSTUVWXYZ ',-.?";

StreamCodec french_armor() {
  static const Dictionary french = Dictionary::named(huffman_codec(), "french");
  return {"armor", french};
}

std::string any_format() {
  return *rc::gen::element("bits", "packed", "armor");
}

std::string any_text_of(const std::string& symbols) {
  return *rc::gen::container<std::string>(rc::gen::elementOf(symbols));
}

/// Takes a leaf for each symbol, in their order.
std::string any_tree_of(std::string_view symbols) {
  if (symbols.size() == 1) {
    return {'*', symbols[0]};
  }

  const auto cut = *rc::gen::inRange<std::size_t>(1, symbols.size());
  const std::string zero_side = any_tree_of(symbols.substr(0, cut));
  return '#' + zero_side + any_tree_of(symbols.substr(cut));
}

RC_GTEST_PROP(FrenchArmor, LosesNothing, ()) {
  const std::string text = any_text_of(std::string{french_symbols} + "EEE\r\n");
  const std::string armor = french_armor().encoded(text);

  RC_ASSERT(french_armor().decoded(armor) == text);
  RC_ASSERT(armor.find_first_not_of(std::string{french_symbols} + "\r\n") == std::string::npos);
  RC_ASSERT(!armor.ends_with(' '));
}

// Padding depends only on where the last code ends, and these lines end with each code at each place in a group.
TEST(FrenchArmor, KeepsEveryEndingAndNeverEndsALineWithASpace) {
  std::string text;
  for (const std::string start : {"", "E", "EE", "EEE", "EEEE"}) {
    for (const char symbol : french_symbols) {
      text += start + symbol + '\n';
    }
  }

  const std::string armor = french_armor().encoded(text);
  EXPECT_EQ(french_armor().decoded(armor), text);
  EXPECT_EQ(armor.find(" \n"), std::string::npos);
}

RC_GTEST_PROP(HuffmanStreams, CarryTheirOwnTreeForAnyBytesHoweverSplit, (const std::string& symbols)) {
  const StreamCodec codec{any_format(), std::nullopt};
  const std::string text = any_text_of(symbols + '\0');
  const auto step_bytes = *rc::gen::inRange<std::size_t>(1, 9);
  const std::string stream = codec.encoded(text);

  RC_ASSERT(codec.encoded(text, step_bytes) == stream);
  RC_ASSERT(codec.decoded(stream, step_bytes) == text);
}

RC_GTEST_PROP(HuffmanStreams, LoseNothingWithATreeOfAnyShapeHoweverSplit, ()) {
  // More than 16 leaves make a code of five bits, as armor needs.
  const std::string symbols = "abcdefghij01 #*\\\xc3\xa9" + std::string{*rc::gen::element("", "\r", "\n", "\r\n")};
  const StreamCodec codec{any_format(), tree_from_text(any_tree_of(symbols))};
  const std::string text = any_text_of(symbols) + *rc::gen::element("", "\n");
  const auto step_bytes = *rc::gen::inRange<std::size_t>(1, 9);
  const std::string stream = codec.encoded(text);

  RC_ASSERT(codec.encoded(text, step_bytes) == stream);
  RC_ASSERT(codec.decoded(stream, step_bytes) == text);
}

TEST(HuffmanStreams, HoldCodesOf64Bits) {
  const std::string text{64, 0, 63, 1, 64};
  for (const char* format : {"bits", "packed", "armor"}) {
    const StreamCodec codec{format, tree_from_text(chain_tree(64))};
    EXPECT_EQ(codec.decoded(codec.encoded(text)), text) << format;
  }
}

TEST(HuffmanStreams, OfPackedCodesAreFoundTruncatedWhereverCut) {
  const StreamCodec codec{"packed", std::nullopt};
  const std::string stream = codec.encoded("abracadabra");

  for (std::size_t size = 0; size < stream.size(); ++size) {
    EXPECT_TRUE(fails_with(ErrorCode::damaged, "truncated", [&] { codec.decoded(stream.substr(0, size)); })) << size;
  }
}

RC_GTEST_PROP(HuffmanStreams, GiveOutputOrACauseWhenDamaged, (char wrong_byte)) {
  const StreamCodec codec{any_format(), std::nullopt};
  std::string stream = codec.encoded("a tree, \\ and\nits codes");
  stream[*rc::gen::inRange<std::size_t>(0, stream.size())] = wrong_byte;

  try {
    RC_ASSERT(codec.decoded(stream).size() <= 8 * stream.size());
  } catch (const Error& error) {
    RC_ASSERT(error.code() == ErrorCode::damaged || error.code() == ErrorCode::unsupported);
  }
}

}  // namespace
}  // namespace coffret::test
