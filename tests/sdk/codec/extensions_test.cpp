// What a codec tells of its kind of content and of its memory, and training behind a filter.
#include "sdk/support/pairs_codec.hpp"
#include "support/errors.hpp"
#include "support/sample_data.hpp"

namespace coffret::test {
namespace {

/// Its answers show what it was asked.
class TellingCodec : public PairsCodec<PairsBuild::sound> {
 public:
  using PairsCodec::PairsCodec;

  static constexpr plugin::Kind kind{.name = "doubled bytes", .is_filter = true};

  /// The last byte of the sample, and the option "stride".
  static int rate(const plugin::Settings& settings, plugin::Input sample) noexcept {
    return sample.empty() ? 1 : sample.back() + static_cast<int>(settings.option(0));
  }

  static std::uint64_t working_bytes(const plugin::Settings& settings, plugin::Direction direction,
                                     std::uint64_t block_bytes) noexcept {
    return direction == plugin::Direction::encode ? block_bytes * settings.level() : block_bytes / 2;
  }
};

class CompressorWithKind : public TellingCodec {
 public:
  using TellingCodec::TellingCodec;
  static constexpr plugin::Kind kind{.name = "pairs of bytes"};
};

class CodecWithBadKind : public TellingCodec {
 public:
  using TellingCodec::TellingCodec;
  static constexpr plugin::Kind kind{.name = "two\nlines"};
};

template <class Implementation>
Codec pairs_built_from() {
  return CodecRegistry{{.search_standard_directories = false, .static_plugins = {plugin::describe<Implementation>}}}
      .get("pairs");
}

TEST(Kind, IsWhatThePluginSays) {
  EXPECT_EQ(pairs_built_from<TellingCodec>().kind(), "doubled bytes");
  EXPECT_TRUE(pairs_built_from<TellingCodec>().is_filter());
  EXPECT_EQ(pairs_built_from<CompressorWithKind>().kind(), "pairs of bytes");
  EXPECT_FALSE(pairs_built_from<CompressorWithKind>().is_filter());
}

TEST(Kind, MustBePrintable) {
  EXPECT_TRUE(fails_with(ErrorCode::codec_failed, "\"rating\"", pairs_built_from<CodecWithBadKind>));
}

TEST(Extensions, ThatAreMissingGiveNoKindNoRatingAndNoMemory) {
  const Codec codec = codecs_with_pairs().get("pairs");
  const Coder coder{codec};

  EXPECT_EQ(codec.kind(), "");
  EXPECT_FALSE(codec.is_filter());
  EXPECT_EQ(coder.rate(Bytes{7, 7}), 0);
  EXPECT_EQ(coder.encoding_memory_bytes(1000), 0U);
  EXPECT_EQ(coder.decoding_memory_bytes(1000), 0U);
}

TEST(Rating, SeesTheOptionsAndAtMostFourKibibytesAndEndsAtOneHundred) {
  const Coder coder{pairs_built_from<TellingCodec>(), {.options = {{"stride", "5"}}}};
  Bytes sample(5000, 10);
  sample[4095] = 70;

  EXPECT_EQ(coder.rate({}), 1);
  EXPECT_EQ(coder.rate(sample), 75);
  EXPECT_EQ(coder.rate(Bytes{200}), 100);
}

TEST(StatedMemory, DependsOnTheDirectionTheLevelAndTheSize) {
  const Coder coder{pairs_built_from<TellingCodec>(), {.level = 7}};

  EXPECT_EQ(coder.encoding_memory_bytes(1000), 7000U);
  EXPECT_EQ(coder.decoding_memory_bytes(1000), 500U);
  EXPECT_TRUE(fails_with(ErrorCode::limit_exceeded, "", [&] { coder.encoding_memory_bytes((1U << 30) + 1); }));
}

TEST(ChainTraining, LearnsFromWhatTheFilterMakesOfTheSamplesThatItAccepts) {
  const CodecRegistry codecs = codecs_with_pairs();
  const Bytes halved = text_bytes(3000);
  const Bytes doubled = bytes_of(in_pairs(view_as_text(halved)));
  const Bytes declined = random_bytes(3000);

  const Dictionary trained = Dictionary::train_in_chain(codecs, "pairs+lzw:bits=9+huffman",
                                                        std::array<ByteView, 3>{doubled, declined, doubled});
  const Dictionary expected =
      Dictionary::train(codecs.get("lzw"), std::array<ByteView, 2>{halved, halved}, {.options = {{"bits", "9"}}});
  EXPECT_EQ(trained.save(), expected.save());
}

TEST(ChainTraining, NeedsACodecWithDictionaries) {
  EXPECT_TRUE(fails_with(ErrorCode::invalid_argument, "the chain \"pairs+pairs\" has no dictionaries",
                         [] { Dictionary::train_in_chain(codecs_with_pairs(), "pairs+pairs", {}); }));
}

}  // namespace
}  // namespace coffret::test
