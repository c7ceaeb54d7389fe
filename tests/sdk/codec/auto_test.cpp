// `auto`: which chain it chooses for which content, and who may take part.
#include <coffret/plugin.hpp>

#include "codec/repeat_probe.hpp"
#include "sdk/support/outcome.hpp"
#include "sdk/support/pairs_codec.hpp"
#include "support/errors.hpp"
#include "support/machine_code.hpp"
#include "support/sample_data.hpp"
#include "support/scratch_directory.hpp"

#include <set>

namespace coffret::test {
namespace {

using Choices = std::set<std::string>;

/// Each as "kind: chain".
Choices choices_in(const Bytes& archive, const CodecRegistry& codecs = built_codecs()) {
  Choices choices;
  for (const ChoiceInfo& choice : Reader{archive, {.codecs = codecs}}.info().choices) {
    choices.insert(choice.kind + ": " + choice.blocks.chain);
  }
  return choices;
}

/// A slow wave of 32-bit numbers, with a little noise.
std::string smooth_samples(std::size_t count) {
  const Bytes jitter = random_bytes(count);
  std::string samples;
  std::uint32_t value = 0;
  for (const std::uint8_t step : jitter) {
    value += 70'000 + step % 16;
    for (int shift = 0; shift < 32; shift += 8) {
      samples += static_cast<char>(value >> shift);
    }
  }
  return samples;
}

Files files_of_every_kind() {
  constexpr std::size_t size = 80'000;
  return {{"arm", string_of(arm64_code_bytes(size))},
          {"intel", string_of(x86_64_code_bytes(size))},
          {"noise", noise(size)},
          {"samples", smooth_samples(size / 4)},
          {"text", prose(size)}};
}

WriterOptions auto_at(int level) {
  return {.level = level, .block_bytes = WriterOptions::block_bytes_by_level, .codecs = built_codecs()};
}

/// Undoes a running sum, in content that is marked by having no byte below 0x80. No shipped codec knows of that.
class RisingCodec {
 public:
  static constexpr plugin::Identity identity{.id = 0x51c3'7e02'9ab4'd168, .name = "rising", .summary = "For tests"};
  static constexpr plugin::Kind kind{.name = "rising bytes", .is_filter = true};

  explicit RisingCodec(const plugin::Settings& /*settings*/) {}

  static int rate(const plugin::Settings& /*settings*/, plugin::Input sample) noexcept {
    return std::ranges::all_of(sample, [](std::uint8_t byte) { return byte >= 0x80; }) ? plugin::certain : 0;
  }

  static std::size_t bound(std::size_t input_bytes) { return input_bytes; }

  static std::size_t encode(plugin::Input input, plugin::Output output) {
    for (std::size_t at = 0; at < input.size(); ++at) {
      output[at] = (input[at] & 0x80) | ((input[at] - (at == 0 ? 0 : 3 * input[at - 1])) & 0x7f);
    }
    return input.size();
  }

  static void decode(plugin::Input input, plugin::Output output) {
    if (input.size() != output.size()) {
      plugin::fail_corrupt("the sizes differ");
    }
    for (std::size_t at = 0; at < input.size(); ++at) {
      output[at] = (input[at] & 0x80) | ((input[at] + (at == 0 ? 0 : 3 * output[at - 1])) & 0x7f);
    }
  }

  static std::string content(std::size_t size) {
    Bytes steps = random_bytes(size);
    std::ranges::transform(steps, steps.begin(), [](std::uint8_t byte) { return 0x80 | (byte & 1); });
    Bytes sums(size);
    decode(steps, sums);
    return string_of(sums);
  }
};

/// A stranger's codec that has taken a shipped one's name.
struct NamesakeCodec : RisingCodec {
  static constexpr plugin::Identity identity{.id = 0x0d4e'91f6'37a8'c52b, .name = "x86", .summary = "For tests"};
  using RisingCodec::RisingCodec;
};

/// The same filter, as it would have been written for release 1.0.
struct UnratedCodec {
  static constexpr plugin::Identity identity{.id = 0x7b20'c8e5'146d'f39a, .name = "unrated", .summary = "For tests"};
  explicit UnratedCodec(const plugin::Settings& /*settings*/) {}

  static std::size_t bound(std::size_t input_bytes) { return input_bytes; }
  static std::size_t encode(plugin::Input input, plugin::Output output) { return RisingCodec::encode(input, output); }
  static void decode(plugin::Input input, plugin::Output output) { RisingCodec::decode(input, output); }
};

const CodecRegistry& codecs_with_strangers() {
  static const CodecRegistry registry{
      {.plugin_directories = {COFFRET_BUILT_PLUGINS},
       .search_standard_directories = false,
       .static_plugins = {plugin::describe<NamesakeCodec>, plugin::describe<RisingCodec>,
                          plugin::describe<UnratedCodec>}}};
  return registry;
}

Files rising_and_text() {
  return {{"rising", RisingCodec::content(80'000)}, {"text", prose(80'000)}};
}

Choices choices_when_trying(const std::vector<std::string>& tried) {
  const Bytes archive = archive_of(rising_and_text(), {.codecs = codecs_with_strangers(), .tried_codecs = tried});
  EXPECT_EQ(extract_archive(archive, Access::file, {}, {.codecs = codecs_with_strangers()}).files, rising_and_text());
  return choices_in(archive, codecs_with_strangers());
}

TEST(Auto, GivesEachKindItsChainAtTheDefaultLevel) {
  const Bytes archive = archive_of(files_of_every_kind(), auto_at(default_level));

  EXPECT_EQ(choices_in(archive), (Choices{"ARM64 code: arm64+zstd", "x86 code: x86+zstd", "compressed: stored",
                                          "fixed-width samples: delta+zstd", "text: zstd"}));
}

TEST(Auto, TakesTheSlowCodecsAtTheHighestLevel) {
  const Choices choices = choices_in(archive_of(files_of_every_kind(), auto_at(max_level)));

  EXPECT_TRUE(choices.contains("text: bwt"));
  EXPECT_TRUE(choices.contains("x86 code: x86+xz"));
  EXPECT_TRUE(choices.contains("compressed: stored"));
}

TEST(Auto, PartsTheKindsWithinOneFile) {
  const Files program{{"program", string_of(x86_64_code_bytes(300'000)) + prose(300'000)}};

  EXPECT_EQ(choices_in(archive_of(program, auto_at(default_level))), (Choices{"x86 code: x86+zstd", "text: zstd"}));
}

TEST_P(EitherAccess, EveryLevelOfAutoGivesEveryKindBack) {
  const Files files = files_of_every_kind();
  for (int level = min_level; level <= max_level; ++level) {
    EXPECT_EQ(extract_archive(archive_of(files, auto_at(level)), GetParam()).files, files) << level;
  }
}

TEST(Auto, LooksForRepeatsInALargeBlockOfNoiseAtAnyDistance) {
  const std::string original = noise(1'100'000);
  for (const std::size_t gap_bytes : {0, 1, 61, 64}) {
    const Files files{{"a", original + noise(gap_bytes, 2) + original.substr(1'000'000, 12'000)}};
    const Bytes archive = archive_of(files, {.deduplicate = false, .codecs = built_codecs()});

    EXPECT_TRUE(codec::RepeatProbe{}.finds_repeat(view_as_bytes(files.at("a")))) << gap_bytes;
    EXPECT_LE(archive.size(), archive_of(files, {.codec = "zstd", .deduplicate = false}).size() + 100);
  }
  EXPECT_FALSE(codec::RepeatProbe{}.finds_repeat(view_as_bytes(original)));
}

TEST(Auto, ChoicesAccountForEveryBlock) {
  const ArchiveInfo info = Reader{archive_of(files_of_every_kind(), auto_at(default_level)), quick_reading()}.info();

  std::uint64_t decoded_bytes = 0;
  for (const ChoiceInfo& choice : info.choices) {
    decoded_bytes += choice.blocks.decoded_bytes;
  }
  EXPECT_EQ(decoded_bytes, info.content_bytes);
}

TEST(Auto, RecordsNoChoicesForAChainThatWasAskedFor) {
  EXPECT_EQ(choices_in(archive_of(files_of_every_kind(), {.codec = "x86+zstd"})), Choices{});
}

TEST(Auto, KeepsKindsTogetherInAnEncryptedArchive) {
  WriterOptions options = auto_at(default_level);
  options.passphrase = "secret";
  options.key_cost = {.passes = 1, .memory_kibibytes = 8};

  EXPECT_EQ(std::ranges::count(frames_of(archive_of(files_of_every_kind(), options)), format::FrameType::block,
                               &format::FrameHeader::type),
            1);
}

TEST(Auto, WritesTheSameBytesWhateverElseIsInstalled) {
  Files files = files_of_every_kind();
  files["rising"] = RisingCodec::content(80'000);

  EXPECT_EQ(archive_of(files, {.codecs = codecs_with_strangers()}), archive_of(files, {.codecs = built_codecs()}));
}

TEST(Auto, MakesDoWithTheBaselineCodecs) {
  const ScratchDirectory folder;
  for (const std::string library : {"rle.so", "huffman.so", "zstd.so"}) {
    std::filesystem::copy(std::filesystem::path{COFFRET_BUILT_PLUGINS} / library, folder.path());
  }

  WriterOptions options = auto_at(max_level);
  options.codecs = CodecRegistry{{.plugin_directories = {folder.path()}, .search_standard_directories = false}};

  const Files files{{"intel", string_of(x86_64_code_bytes(50'000))}, {"text", prose(50'000)}};
  const Bytes archive = archive_of(files, options);

  EXPECT_EQ(choices_in(archive), Choices{"other: zstd"});
  EXPECT_EQ(extract_archive(archive, Access::file).files, files);
}

TEST(TriedCodec, GetsItsOwnKindAndTheLevelsCompressor) {
  EXPECT_EQ(choices_when_trying({"rising"}), (Choices{"rising bytes: rising+zstd", "text: zstd"}));
}

TEST(TriedCodec, MayBeAWholeChain) {
  EXPECT_EQ(choices_when_trying({"rising+huffman"}), (Choices{"rising bytes: rising+huffman", "text: zstd"}));
}

TEST(TriedCodec, WithoutARatingIsTriedOnEveryBlockAndKeptWhereItWins) {
  const auto chain_for = [](const std::string& content) {
    const Bytes archive =
        archive_of({{"a", content}}, {.codecs = codecs_with_strangers(), .tried_codecs = {"unrated"}});
    return Reader{archive, quick_reading()}.info().chains.at(0).chain;
  };

  EXPECT_EQ(chain_for(RisingCodec::content(80'000)), "unrated+zstd");
  EXPECT_EQ(chain_for(string_of(x86_64_code_bytes(80'000))), "x86+zstd");
}

TEST(TriedCodec, MayBeAShippedOneThatTheLevelLeavesOut) {
  EXPECT_TRUE(choices_when_trying({"bwt"}).contains("text: bwt"));
}

TEST(TriedCodec, ThatDeclinesABlockLeavesItToTheOthers) {
  const Bytes archive =
      archive_of({{"text", prose(200'001)}}, {.codecs = codecs_with_pairs(), .tried_codecs = {"pairs"}});

  EXPECT_EQ(choices_in(archive), Choices{"text: zstd"});
}

TEST(TriedCodec, IsRefusedBeforeAnythingIsWritten) {
  const auto start = [](const std::string& codec, const std::string& tried) {
    return [=] {
      MemorySink sink;
      const Writer writer{sink, {.codec = codec, .codecs = built_codecs(), .tried_codecs = {tried}}};
    };
  };

  EXPECT_TRUE(fails_with(ErrorCode::missing_codec, "\"nowhere\" is not installed", start("auto", "nowhere")));
  EXPECT_TRUE(fails_with(ErrorCode::invalid_argument, "\"stored\" is no codec", start("auto", "stored")));
  EXPECT_TRUE(fails_with(ErrorCode::invalid_argument, "depth", start("auto", "lzw:depth=1")));
  EXPECT_TRUE(fails_with(ErrorCode::invalid_argument, "only with \"auto\"", start("zstd", "lzw")));
}

}  // namespace
}  // namespace coffret::test
