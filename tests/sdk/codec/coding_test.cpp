// Which codecs an archive's blocks get: chains, `auto` and dictionaries.
#include "sdk/support/outcome.hpp"
#include "sdk/support/pairs_codec.hpp"
#include "support/errors.hpp"
#include "support/sample_data.hpp"

namespace coffret::test {
namespace {

/// The chain of the one block that holds `content`, which must come back.
std::string chain_for(const std::string& content, const WriterOptions& options = {}) {
  const Bytes archive = archive_of({{"file", content}}, options);
  const Reader reader{archive, {.codecs = options.codecs}};

  EXPECT_TRUE(string_of(reader.read("file")) == content);
  return reader.info().chains.at(0).chain;
}

Files short_notes() {
  Files notes;
  for (int number = 0; number < 100; ++number) {
    notes["note" + std::to_string(number)] = prose(300, 1000 + number);
  }
  return notes;
}

Dictionary prose_dictionary(std::string_view codec) {
  const Bytes text = text_bytes(40'000);
  std::vector<ByteView> samples;
  for (std::size_t start = 0; start < text.size(); start += 400) {
    samples.push_back(ByteView{text}.subspan(start, 400));
  }
  return Dictionary::train(built_codecs().get(codec), samples, {.max_bytes = 4096});
}

TEST(Chain, OfOneToFourCodecsRoundTrips) {
  const std::string content = string_of(run_bytes(20'000));
  for (const char* chain :
       {"stored", "rle", "huffman", "lzw", "zstd", "rle+huffman", "rle+lzw+huffman", "rle+rle+huffman+zstd"}) {
    EXPECT_EQ(chain_for(content, {.codec = chain}), chain);
  }
}

TEST(Chain, GivesWayToStoredIfTheBlockWouldGrow) {
  EXPECT_EQ(chain_for(noise(5000), {.codec = "lzw+huffman"}), "stored");
}

TEST(Chain, GivesWayToStoredIfACodecDeclines) {
  const WriterOptions options{.codec = "pairs+huffman", .codecs = codecs_with_pairs()};

  EXPECT_EQ(chain_for(in_pairs(prose(2000)), options), "pairs+huffman");
  EXPECT_EQ(chain_for(prose(2000), options), "stored");
}

TEST(Auto, PicksTheCodecThatFitsTheData) {
  EXPECT_EQ(chain_for(noise(100'000)), "stored");
  EXPECT_EQ(chain_for(std::string(60'000, 'a') + std::string(60'000, 'b')), "rle");
  EXPECT_EQ(chain_for(string_of(skewed_bytes(100'000))), "huffman");
  EXPECT_EQ(chain_for(prose(100'000)), "zstd");
}

TEST(Auto, FindsRepeatsThatNoSampleShows) {
  EXPECT_EQ(chain_for(noise(50'000) + noise(50'000)), "zstd");
}

TEST(Auto, GrowsRandomDataByLessThanATenthOfAPercent) {
  EXPECT_LT(archive_of({{"noise", noise(4'000'000)}}).size(), 4'004'000U);
}

TEST(Metadata, IsStoredIfTheRegistryHasNoZstd) {
  const CodecRegistry none{{.search_standard_directories = false}};
  const Bytes archive = archive_of(short_notes(), {.codec = "stored", .codecs = none});

  EXPECT_EQ(extract_archive(archive, Access::file, {}, {.codecs = none}).files, short_notes());
}

TEST_P(EitherAccess, DictionaryTravelsInTheArchiveAndShrinksSmallBlocks) {
  for (const char* codec : {"huffman", "lzw", "zstd"}) {
    const Bytes without = archive_of(short_notes(), {.codec = codec, .solid = false});
    const Bytes with = archive_of(short_notes(), {.solid = false, .dictionary = prose_dictionary(codec)});
    const ArchiveInfo info = Reader{with}.info();

    EXPECT_EQ(extract_archive(with, GetParam(), {}, {.threads = 3}).files, short_notes()) << codec;
    EXPECT_EQ(info.chains.at(0).chain, codec);
    EXPECT_LT(info.chains.at(0).stored_bytes, Reader{without}.info().chains.at(0).stored_bytes) << codec;
    EXPECT_GT(info.dictionary_bytes, 0U);
  }
}

TEST(Dictionary, GoesToItsOwnStepOfAChain) {
  EXPECT_EQ(chain_for(prose(2000), {.codec = "rle+huffman", .dictionary = prose_dictionary("huffman")}), "rle+huffman");
}

TEST(Dictionary, IsRefusedByAnotherCodec) {
  const Dictionary dictionary = prose_dictionary("huffman");
  for (const char* codec : {"zstd", "stored"}) {
    EXPECT_TRUE(fails_with(ErrorCode::invalid_argument, "is for the codec \"huffman\"",
                           [&] { archive_of({}, {.codec = codec, .dictionary = dictionary}); }));
  }

  EXPECT_TRUE(fails_with(ErrorCode::invalid_argument, "has no dictionaries",
                         [] { Dictionary::deserialize(codecs_with_pairs().get("pairs"), {}); }));
}

}  // namespace
}  // namespace coffret::test
