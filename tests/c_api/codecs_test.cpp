#include "c_api/support.hpp"
#include "support/sample_data.hpp"

#include <coffret/baseline_codecs.h>

#include <array>
#include <numeric>
#include <vector>

namespace coffret::test {
namespace {

TEST(Codecs, AreOnlyTheLinkedOnesWithoutTheStandardFolders) {
  const coffret_writer_options writing{.struct_size = sizeof writing, .codec = "rle"};
  const std::string runs(5000, 'r');
  const Memory archive = two_files(runs, &writing);

  coffret_codecs_options options{.struct_size = sizeof options, .flags = COFFRET_CODECS_NO_STANDARD_DIRECTORIES};
  Owned<coffret_codecs, coffret_codecs_free> codecs;
  CDictionary dictionary;
  ASSERT_OK(coffret_codecs_create(&options, codecs.out()));
  EXPECT_EQ(coffret_dictionary_named(codecs, "rle", "any", dictionary.out()), COFFRET_ERROR_MISSING_CODEC);

  const coffret_plugin_entry_function linked[] = {COFFRET_BASELINE_CODECS, nullptr};
  options.static_plugins = linked;
  ASSERT_OK(coffret_codecs_create(&options, codecs.out()));

  const coffret_reader_options reading{.struct_size = sizeof reading, .codecs = codecs};
  CReader reader;
  CInfo info;
  ASSERT_OK(open(archive, reader, &reading));
  EXPECT_EQ(content_of(reader, "a"), runs);
  ASSERT_OK(coffret_reader_info(reader, info.out()));
  ASSERT_EQ(info->chain_count, 1U);
  EXPECT_STREQ(info->chains[0]->chain, "rle");
}

TEST(Dictionary, SurvivesItsFileAndItsTextAndGoesIntoAnArchive) {
  const Bytes text = text_bytes(5000);
  const coffret_bytes sample{text.data(), text.size()};
  CDictionary dictionary;
  CBytes file;
  CBytes written;
  CBytes again;
  ASSERT_OK(coffret_dictionary_train(nullptr, "huffman", &sample, 1, nullptr, dictionary.out()));
  ASSERT_OK(coffret_dictionary_save(dictionary, file.out()));
  ASSERT_OK(coffret_dictionary_load(nullptr, file->data, file->size, dictionary.out()));
  ASSERT_OK(coffret_dictionary_text(dictionary, written.out()));
  ASSERT_OK(coffret_dictionary_parse_text(nullptr, "huffman", written->data, written->size, dictionary.out()));
  ASSERT_OK(coffret_dictionary_save(dictionary, again.out()));
  EXPECT_EQ(text_of(again), text_of(file));

  const coffret_writer_options options{.struct_size = sizeof options, .dictionary = dictionary};
  const Memory archive = two_files(text_of(&sample), &options);
  CReader reader;
  CInfo info;
  ASSERT_OK(open(archive, reader));
  ASSERT_OK(coffret_reader_info(reader, info.out()));
  EXPECT_GT(info->dictionary_bytes, 0U);
  EXPECT_EQ(content_of(reader, "a"), text_of(&sample));
}

TEST(Dictionary, IsTrainedBehindAFilter) {
  // The differences are all 1, so that is the value for rle to learn.
  std::array<std::uint8_t, 1000> ramp{};
  std::iota(ramp.begin(), ramp.end(), std::uint8_t{1});
  const std::vector<coffret_bytes> samples(10, {ramp.data(), ramp.size()});

  CDictionary dictionary;
  CBytes text;
  ASSERT_OK(coffret_dictionary_train(nullptr, "delta:stride=1+rle:width=1", samples.data(), samples.size(), nullptr,
                                     dictionary.out()));
  ASSERT_OK(coffret_dictionary_text(dictionary, text.out()));
  EXPECT_EQ(text_of(text), "width 1\nvalue 01\n");
}

TEST(Filter, WritesAndReadsTheFormatOfUnixCompress) {
  const coffret_filter_options options{.struct_size = sizeof options, .codec = "lzw:format=compress"};
  Memory plain{"to be or not to be"};
  Memory coded;
  Memory decoded;
  const coffret_source sources[] = {plain.source(), coded.source()};
  const coffret_sink sinks[] = {coded.sink(), decoded.sink()};

  ASSERT_OK(coffret_encode(&sources[0], &sinks[0], &options));
  ASSERT_OK(coffret_decode(&sources[1], &sinks[1], &options));
  EXPECT_TRUE(coded.bytes.starts_with("\x1f\x9d"));
  EXPECT_EQ(decoded.bytes, plain.bytes);
  EXPECT_TRUE(decoded.is_finished);
}

TEST(Auto, TriesACodecAndTellsWhatItChose) {
  const char* const tried[] = {"bwt", nullptr};
  const coffret_writer_options options{.struct_size = sizeof options, .tried_codecs = tried};
  const Bytes text = text_bytes(50'000);
  const Memory archive = two_files({text.begin(), text.end()}, &options);

  CReader reader;
  CInfo info;
  ASSERT_OK(open(archive, reader));
  ASSERT_OK(coffret_reader_info(reader, info.out()));
  ASSERT_GE(info->choice_count, 1U);
  EXPECT_STREQ(info->choices[0]->kind, "text");
  EXPECT_STREQ(info->choices[0]->chain, "bwt");
  EXPECT_GE(info->choices[0]->decoded_bytes, text.size());
}

TEST(Auto, TakesItsBlockSizeFromTheLevelOnlyIfAskedTo) {
  const auto memory_advised_with = [](std::uint32_t flags) {
    const coffret_writer_options options{.struct_size = sizeof options, .flags = flags, .level = 9, .memory_bytes = 1};
    Memory archive;
    const coffret_sink sink = archive.sink();
    CWriter writer;
    EXPECT_OK(coffret_writer_create_sink(&sink, &options, writer.out()));
    EXPECT_EQ(coffret_writer_add_bytes(writer, "a", "text", 4), COFFRET_ERROR_LIMIT_EXCEEDED);

    std::uint64_t bytes = 0;
    EXPECT_EQ(coffret_last_remedy(&bytes), COFFRET_REMEDY_RAISE_MEMORY_LIMIT);
    return bytes;
  };

  constexpr std::uint64_t largest_block_bytes = std::uint64_t{256} << 20;
  EXPECT_LT(memory_advised_with(0), largest_block_bytes);
  EXPECT_GT(memory_advised_with(COFFRET_WRITE_BLOCKS_BY_LEVEL), largest_block_bytes);
}

}  // namespace
}  // namespace coffret::test
