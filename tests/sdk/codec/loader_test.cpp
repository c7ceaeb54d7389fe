// What the host makes of a plugin's descriptor and options.
#include "sdk/support/pairs_codec.hpp"
#include "support/errors.hpp"

#include <cstddef>

namespace coffret::test {
namespace {

struct LongDescriptor {
  coffret_plugin_codec table;
  std::array<std::uint8_t, 64> later_fields;
};

/// Loads "pairs" after `edit` has changed its descriptor.
Codec load_edited(const std::function<void(coffret_plugin_codec&)>& edit) {
  static LongDescriptor descriptor;
  descriptor.table = *plugin::describe<PairsCodec<PairsBuild::sound>>(COFFRET_PLUGIN_ABI_VERSION);
  descriptor.later_fields.fill(0xFF);
  edit(descriptor.table);

  const auto entry = [](std::uint32_t) -> const coffret_plugin_codec* { return &descriptor.table; };
  return CodecRegistry{{.search_standard_directories = false, .static_plugins = {entry}}}.get("pairs");
}

testing::AssertionResult is_rejected(std::string_view phrase, const std::function<void(coffret_plugin_codec&)>& edit) {
  return fails_with(ErrorCode::codec_failed, phrase, [&] { load_edited(edit); });
}

testing::AssertionResult rejects_option(std::string_view phrase, const coffret_plugin_option& option) {
  const coffret_plugin_option* const pointer = &option;
  return is_rejected(phrase, [&](coffret_plugin_codec& table) {
    table.option_count = 1;
    table.options = &pointer;
  });
}

testing::AssertionResult refuses_values(std::string_view phrase, const CodecOptionValues& values) {
  return fails_with(ErrorCode::invalid_argument, phrase, [&] {
    Coder{codecs_with_pairs().get("pairs"), {.options = values}};
  });
}

TEST(Descriptor, IsReadNoFurtherThanItsSize) {
  static const coffret_plugin_serializer unusable{};
  const Codec codec = load_edited([](coffret_plugin_codec& table) {
    table.struct_size = offsetof(coffret_plugin_codec, serializer);
    table.serializer = &unusable;
  });

  EXPECT_FALSE(codec.supports_dictionaries());
  EXPECT_EQ(Coder{codec}.encode(Bytes{7, 7}), Bytes{7});
}

TEST(Descriptor, MayBeLongerThanTheHostKnows) {
  const Codec codec = load_edited([](coffret_plugin_codec& table) { table.struct_size = sizeof(LongDescriptor); });
  EXPECT_EQ(Coder{codec}.encode(Bytes{7, 7}), Bytes{7});
}

TEST(Descriptor, IsRejectedWithTheReason) {
  using Table = coffret_plugin_codec;
  static const coffret_plugin_serializer empty{sizeof empty};

  EXPECT_TRUE(is_rejected("too short", [](Table& table) { table.struct_size = offsetof(Table, decode); }));
  EXPECT_TRUE(is_rejected("built for plugin ABI 2", [](Table& table) { table.abi_version = 2; }));
  EXPECT_TRUE(is_rejected("lower-case", [](Table& table) { table.name = "Pairs"; }));
  EXPECT_TRUE(is_rejected("lower-case", [](Table& table) { table.name = nullptr; }));
  EXPECT_TRUE(is_rejected("reserved", [](Table& table) { table.name = "stored"; }));
  EXPECT_TRUE(is_rejected("is 0", [](Table& table) { table.id = 0; }));
  EXPECT_TRUE(is_rejected("is 0", [](Table& table) { table.revision = 0; }));
  EXPECT_TRUE(is_rejected("no summary", [](Table& table) { table.summary = nullptr; }));
  EXPECT_TRUE(is_rejected("lacks a function", [](Table& table) { table.bound = nullptr; }));
  EXPECT_TRUE(is_rejected("option table", [](Table& table) { table.options = nullptr; }));
  EXPECT_TRUE(is_rejected("serializer lacks a function", [](Table& table) { table.serializer = &empty; }));
}

TEST(Descriptor, IsRejectedForABadOption) {
  static constexpr std::array<const char*, 2> gap{"one", nullptr};

  EXPECT_TRUE(rejects_option("out of range", plugin::number_option("n", "", 1, 8, 9)));
  EXPECT_TRUE(rejects_option("valid name", plugin::number_option("a=b", "", 1, 8, 1)));
  EXPECT_TRUE(rejects_option("every value", plugin::word_option("w", "", gap)));
}

TEST(Descriptor, MayBeWithheldFromAnOldHost) {
  const auto entry = [](std::uint32_t) -> const coffret_plugin_codec* { return nullptr; };
  EXPECT_TRUE(fails_with(ErrorCode::codec_failed, "newer", [&] { CodecRegistry{{.static_plugins = {entry}}}; }));
}

TEST(Coder, DoesNotBelieveASizeBeyondTheBuffer) {
  const Codec codec = load_edited([](coffret_plugin_codec& table) {
    table.encode = [](auto*, auto*, auto, auto*, std::uint64_t capacity, std::uint64_t* size, auto*) {
      *size = capacity + 1;
      return coffret_plugin_status{COFFRET_PLUGIN_OK};
    };
  });

  EXPECT_TRUE(fails_with(ErrorCode::codec_failed, "3 bytes into room for 2", [&] { Coder{codec}.encode(Bytes(2)); }));
}

TEST(CodecOptions, AreDescribedForPeople) {
  const std::vector<CodecOption> options = codecs_with_pairs().get("pairs").options();

  ASSERT_EQ(options.size(), 2U);
  EXPECT_EQ(options[0].allowed_values, "-1 to 8");
  EXPECT_EQ(options[0].default_value, "2");
  EXPECT_EQ(options[1].allowed_values, "calm, fussy");
  EXPECT_EQ(options[1].default_value, "calm");
}

TEST(CodecOptions, AreCheckedBeforeThePluginSeesThem) {
  EXPECT_TRUE(refuses_values("has no option \"size\"; it has stride, mood", {{"size", "1"}}));
  EXPECT_TRUE(refuses_values("it takes calm, fussy", {{"mood", "1"}}));
  for (const char* value : {"9", "-2", "2x", "", "99999999999999999999"}) {
    EXPECT_TRUE(refuses_values("it takes -1 to 8", {{"stride", value}}));
  }
}

TEST(CodecOptions, ReachThePlugin) {
  EXPECT_TRUE(refuses_values("pairs: too fussy for stride -1", {{"stride", "-1"}, {"mood", "fussy"}}));
}

TEST(CodecSpec, SplitsIntoStepsAndOptions) {
  const std::vector<CodecSpec> chain = parse_codec_chain("rle:width=4, x = y + huffman");

  ASSERT_EQ(chain.size(), 2U);
  EXPECT_EQ(chain[0].name, "rle");
  EXPECT_EQ(chain[0].options, (CodecOptionValues{{"width", "4"}, {"x", "y"}}));
  EXPECT_EQ(chain[1].name, "huffman");
}

TEST(CodecSpec, ThatIsMalformedIsRefusedWithTheSyntax) {
  for (const char* text : {"", "rle+", ":a=1", "rle:", "rle:a", "rle:a=", "rle:a=1:b=2", "rle:a=1,a=2"}) {
    EXPECT_TRUE(fails_with(ErrorCode::invalid_argument, "name[:key=value", [&] { parse_codec_chain(text); })) << text;
  }
}

}  // namespace
}  // namespace coffret::test
