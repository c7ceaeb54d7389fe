#include "plugins/huffman/huffman_codec.hpp"
#include "support/errors.hpp"
#include "support/sample_data.hpp"

#include <numeric>

namespace coffret::test {
namespace {

Dictionary train_on(const std::vector<Bytes>& samples, const TrainingOptions& options = {}) {
  return Dictionary::train(huffman_codec(), std::vector<ByteView>{samples.begin(), samples.end()}, options);
}

testing::AssertionResult rejects_text(std::string_view text, std::string_view phrase) {
  return fails_with(ErrorCode::damaged, phrase, [text] { tree_from_text(text); });
}

testing::AssertionResult rejects_bytes(const std::string& digits, std::string_view phrase) {
  return fails_with(ErrorCode::damaged, phrase, [&] { Dictionary::deserialize(huffman_codec(), stream_of(digits)); });
}

const std::string leaf_a = "1 10000110 ";
const std::string leaf_b = "1 01000110 ";

TEST(Training, CountsAllSamplesTogether) {
  EXPECT_EQ(train_on({bytes_of("abra"), {}, bytes_of("cadabra")}).text(), "#*a##*b*c#*d*r");
}

TEST(Training, GivesALoneSymbolATreeOfOneLeaf) {
  EXPECT_EQ(train_on({bytes_of("aaa")}).text(), "*a");
}

TEST(Training, NeedsSomeBytes) {
  EXPECT_TRUE(fails_with(ErrorCode::unsupported, "no bytes", [] { train_on({Bytes{}}); }));
}

TEST(Training, NeedsTenBitsASymbol) {
  Bytes every_symbol(256);
  std::iota(every_symbol.begin(), every_symbol.end(), 0);

  EXPECT_EQ(train_on({every_symbol}, {.max_bytes = 320}).serialize().size(), 320U);
  EXPECT_TRUE(fails_with(ErrorCode::unsupported, "needs 320", [&] { train_on({every_symbol}, {.max_bytes = 319}); }));
}

TEST(Training, ShrinksUnseenRecordsByATwentieth) {
  Coder plain{huffman_codec()};
  Coder trained{huffman_codec(), {.dictionary = train_on({text_bytes(50'000)})}};
  std::size_t plain_bytes = 0;
  std::size_t trained_bytes = 0;

  for (std::uint64_t seed = 2; seed < 50; ++seed) {
    const Bytes record = text_bytes(100 + 5 * seed, seed);
    plain_bytes += plain.encode(record).size();
    trained_bytes += trained.encode(record).size();
  }

  EXPECT_LE(trained_bytes, plain_bytes * 95 / 100);
}

TEST(SerializedTree, MatchesTheWorkedExample) {
  const Bytes bytes{0x2c, 0x13, 0xaf, 0x9c, 0x63, 0xd3, 0x00};

  EXPECT_EQ(stream_of("0 0 1 10100110 0 1 00011110 1 01001110 0 1 11000110 1 10010110"), bytes);
  EXPECT_EQ(tree_from_text(exercice_tree).serialize(), bytes);
  EXPECT_EQ(Dictionary::deserialize(huffman_codec(), bytes).text(), exercice_tree);
}

TEST(SerializedTree, MustBeComplete) {
  EXPECT_TRUE(rejects_bytes("", "incomplete"));
  EXPECT_TRUE(rejects_bytes("0" + leaf_a, "incomplete"));
  EXPECT_TRUE(rejects_bytes("0" + leaf_a + "1 01000", "incomplete"));
}

TEST(SerializedTree, MustNotRepeatALeaf) {
  EXPECT_TRUE(rejects_bytes("0" + leaf_a + leaf_a, "repeated leaf: byte 97 ('a')"));
}

TEST(SerializedTree, MustNotBeTooDeep) {
  EXPECT_TRUE(rejects_bytes(std::string(65, '0'), "too deep"));
}

TEST(SerializedTree, MustEndWithItsLastLeaf) {
  EXPECT_TRUE(rejects_bytes("0" + leaf_a + leaf_b + "00001", "after the end"));
  EXPECT_TRUE(rejects_bytes("0" + leaf_a + leaf_b + "00000 00000000", "after the end"));
}

TEST(TreeText, TakesAnyByteAsALeaf) {
  const std::string text{'#', '#', '*', '#', '*', '*', '#', '*', '\0', '#', '*', '\xff', '*', '\n'};
  EXPECT_EQ(tree_from_text(text).text(), text);
}

TEST(TreeText, MayEndWithALineEnd) {
  EXPECT_EQ(tree_from_text("#*b*a\n").text(), "#*b*a");
  EXPECT_EQ(tree_from_text("#*b*a\r\n").text(), "#*b*a");
}

TEST(TreeText, MustBeComplete) {
  for (const char* text : {"#", "*", "#*a", "#*a\n", "##*a*b"}) {
    EXPECT_TRUE(rejects_text(text, "incomplete")) << text;
  }
}

TEST(TreeText, MustNotBeEmpty) {
  EXPECT_TRUE(rejects_text("", "the text is empty"));
  EXPECT_TRUE(rejects_text(" \r\n", "the text is empty"));
}

TEST(TreeText, MustNotRepeatALeaf) {
  EXPECT_TRUE(rejects_text("#*\t#*b*\t", "repeated leaf: byte 9"));
}

TEST(TreeText, AllowsCodesOf64BitsAndNoMore) {
  EXPECT_EQ(tree_from_text(chain_tree(64)).text(), chain_tree(64));
  EXPECT_TRUE(rejects_text(chain_tree(65), "too deep"));
}

TEST(TreeText, MustHaveAMarkForEachNode) {
  EXPECT_TRUE(rejects_text("#*ab", "at offset 3, but found byte 98 ('b')"));
}

TEST(TreeText, MustEndWithItsLastLeaf) {
  EXPECT_TRUE(rejects_text("#*a*b*c", "after the end of the tree, at offset 5"));
}

}  // namespace
}  // namespace coffret::test
