// The classic formats: streams made by hand from lzw-streams.md, working online, and bad input.
#include "lzw_codec.hpp"
#include "support/errors.hpp"
#include "support/sample_data.hpp"
#include "textbook.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

namespace coffret::test {
namespace {

constexpr std::array classic_formats{"format=compress", "format=gif", "format=tiff"};

Bytes nine_bit_codes(const textbook::Codes& codes, bool is_highest_first = false) {
  Bytes bytes((codes.size() * 9 + 7) / 8);
  for (std::size_t bit = 0; bit < codes.size() * 9; ++bit) {
    const unsigned value = codes[bit / 9] >> (is_highest_first ? 8 - bit % 9 : bit % 9) & 1;
    bytes[bit / 8] |= static_cast<std::uint8_t>(value << (is_highest_first ? 7 - bit % 8 : bit % 8));
  }
  return bytes;
}

Bytes z_file(const textbook::Codes& codes, std::uint8_t flags = 0x90) {
  return joined({{0x1f, 0x9d, flags}, nine_bit_codes(codes)});
}

Bytes gif_data(const textbook::Codes& codes) {
  const Bytes packed = nine_bit_codes(codes);
  return joined({{8, static_cast<std::uint8_t>(packed.size())}, packed, {0}});
}

Bytes tiff_strip(const textbook::Codes& codes) {
  return nine_bit_codes(codes, true);
}

void expect_both_ways(const std::string& options, const Bytes& plain, const Bytes& stream) {
  EXPECT_EQ(encode_stream(options, plain), stream) << options;
  EXPECT_EQ(decode_stream(options, stream), plain) << options;
}

/// All that decoding gives, and then its error, if any.
std::string decoding_outcome(const std::string& options, ByteView stream, std::size_t step_bytes = SIZE_MAX) {
  TricklingSource source{stream, step_bytes};
  WatchedSink sink;
  try {
    decode(source, sink, lzw_filter(options));
  } catch (const Error& error) {
    EXPECT_TRUE(error.code() == ErrorCode::damaged || error.code() == ErrorCode::unsupported) << error.what();
    return sink.received + error.what();
  }
  return sink.received;
}

testing::AssertionResult is_damaged(const std::string& format, ByteView stream, std::string_view cause) {
  return fails_with(ErrorCode::damaged, cause, [&] { decode_stream("format=" + format, stream); });
}

TEST(Streams, MatchTheWorkedExamples) {
  const Bytes text = bytes_of("barbapapabap");

  expect_both_ways("format=compress", text, z_file({98, 97, 114, 257, 112, 97, 261, 260}));
  expect_both_ways("format=gif", text, gif_data({256, 98, 97, 114, 258, 112, 97, 262, 261, 257}));
  expect_both_ways("format=tiff", text, tiff_strip({256, 98, 97, 114, 258, 112, 97, 262, 261, 257}));
}

TEST(Streams, UseACodeWhileItIsBeingDefined) {
  const Bytes text = bytes_of("aaaaaaa");

  expect_both_ways("format=compress", text, z_file({97, 257, 258, 97}));
  expect_both_ways("format=gif", text, gif_data({256, 97, 258, 259, 97, 257}));
  expect_both_ways("format=tiff", text, tiff_strip({256, 97, 258, 259, 97, 257}));
}

TEST(Streams, MayBeEmpty) {
  expect_both_ways("format=compress", {}, z_file({}));
  expect_both_ways("format=gif", {}, gif_data({256, 257}));
  expect_both_ways("format=tiff", {}, tiff_strip({256, 257}));
}

TEST(Streams, KeepPhrasesWithinTheLimit) {
  expect_both_ways("format=compress,phrase=3", Bytes(13, 'a'), z_file({97, 257, 258, 258, 258, 97}));
}

TEST(Streams, MayClearATableAtAnyTime) {
  EXPECT_EQ(decode_stream("format=compress", z_file({97, 98, 256, 511, 511, 511, 511, 511, 99, 257})),
            bytes_of("abccc"));
  EXPECT_EQ(decode_stream("format=gif", gif_data({97, 98, 256, 256, 99, 258, 257})), bytes_of("abccc"));
  EXPECT_EQ(decode_stream("format=tiff", tiff_strip({256, 97, 98, 256, 99, 258, 256, 257})), bytes_of("abccc"));
}

TEST(Streams, MayHaveZerosAfterTheEndCode) {
  EXPECT_EQ(decode_stream("format=gif", gif_data({256, 97, 257, 0, 0})), bytes_of("a"));
  EXPECT_EQ(decode_stream("format=tiff", tiff_strip({256, 97, 257, 0, 0})), bytes_of("a"));
}

TEST(Streams, OfGifWidenFromThreeBitsInSubBlocksOfAnySize) {
  // The codes 4, 1, 6 and 7 of three bits, and then 1 and 5 of four.
  expect_both_ways("format=gif,min-code-size=2", Bytes(7, 1), {2, 3, 0x8c, 0x1f, 0x05, 0});
  EXPECT_EQ(decode_stream("format=gif", Bytes{2, 1, 0x8c, 2, 0x1f, 0x05, 0}), Bytes(7, 1));
}

TEST(Streams, OfNineBitsAreReadUntilTheTableIsFull) {
  for (const auto& [flags, count] : {std::pair<std::uint8_t, std::size_t>{0x89, 256}, {0x09, 257}}) {
    const Bytes longer = z_file(textbook::Codes(count + 1, 'a'), flags);

    EXPECT_EQ(decode_stream("format=compress", z_file(textbook::Codes(count, 'a'), flags)), Bytes(count, 'a'));
    EXPECT_TRUE(
        fails_with(ErrorCode::unsupported, "fills its table", [&] { decode_stream("format=compress", longer); }));
    EXPECT_EQ(decoding_outcome("format=compress", longer).find_first_not_of('a'), count);
  }
}

TEST(Online, GivesTheSameBytesHoweverTheInputIsSplit) {
  const Bytes input = joined({text_bytes(14'000), random_bytes(9000), Bytes(3000)});

  for (const char* options : {"format=compress,bits=10", "format=compress,bits=11,reset=full", "format=gif",
                              "format=gif,reset=adaptive", "format=tiff"}) {
    const Bytes stream = encode_stream(options, input);

    for (const std::size_t step_bytes : {1, 7, 10'000}) {
      EXPECT_TRUE(encode_stream(options, input, step_bytes) == stream) << options << ' ' << step_bytes;
      EXPECT_TRUE(decode_stream(options, stream, step_bytes) == input) << options << ' ' << step_bytes;
    }
  }
}

RC_GTEST_PROP(Online, GivesTheSameOutcomeForDamageHoweverItIsSplit, (std::uint64_t seed)) {
  const std::string options = *rc::gen::element<std::string>("format=compress,bits=10", "format=gif", "format=tiff");
  Bytes stream = encode_stream(options, mixed_bytes(*rc::gen::inRange<std::size_t>(1, 3000), seed));
  stream[seed % stream.size()] ^= *rc::gen::nonZero<std::uint8_t>();

  RC_ASSERT(decoding_outcome(options, stream, *rc::gen::inRange<std::size_t>(1, 20)) ==
            decoding_outcome(options, stream));
}

TEST(Truncation, OfGifAndTiffIsAlwaysFound) {
  for (const std::string format : {"gif", "tiff"}) {
    const Bytes stream = encode_stream("format=" + format, random_bytes(260));

    for (std::size_t size = 1; size < stream.size(); ++size) {
      EXPECT_TRUE(is_damaged(format, ByteView{stream}.first(size), "truncated")) << format << ' ' << size;
    }
  }
}

TEST(Truncation, OfAZFileIsFoundUnlessItLooksLikeTheEnd) {
  const Bytes stream = z_file(textbook::Codes(9, 'a'));

  EXPECT_TRUE(is_damaged("compress", ByteView{stream}.first(2), "ends inside its header"));
  EXPECT_TRUE(is_damaged("compress", ByteView{stream}.first(3 + 2), "ends inside a code"));
  EXPECT_TRUE(is_damaged("compress", ByteView{stream}.first(3 + 10), "ends inside a code"));
  EXPECT_EQ(decode_stream("format=compress", ByteView{stream}.first(3 + 9)), Bytes(8, 'a'));
}

TEST(StreamRejection, NoInput) {
  for (const char* options : classic_formats) {
    EXPECT_TRUE(fails_with(ErrorCode::damaged, "the stream is empty", [&] { decode_stream(options, {}); })) << options;
  }
}

TEST(StreamRejection, BadHeader) {
  EXPECT_TRUE(is_damaged("compress", Bytes{0x1f, 0x8b, 0x08}, "not a .Z file"));
  EXPECT_TRUE(is_damaged("compress", z_file({}, 0x88), "width of 8, not 9 to 16"));
  EXPECT_TRUE(is_damaged("compress", z_file({}, 0x91), "width of 17, not 9 to 16"));
  EXPECT_TRUE(is_damaged("compress", z_file({}, 0xb0), "unknown flags"));
  EXPECT_TRUE(is_damaged("gif", Bytes{1, 0}, "code size is 1, not 2 to 8"));
  EXPECT_TRUE(is_damaged("gif", Bytes{9, 0}, "code size is 9, not 2 to 8"));
  EXPECT_TRUE(is_damaged("tiff", tiff_strip({97, 257}), "starts with a clear code"));
}

TEST(StreamRejection, WholeImageFile) {
  EXPECT_TRUE(is_damaged("gif", bytes_of("GIF89a"), "a whole GIF file"));
  EXPECT_TRUE(is_damaged("tiff", bytes_of("II*"), "not a strip"));
}

TEST(StreamRejection, CodeThatIsNotDefinedYet) {
  EXPECT_TRUE(is_damaged("compress", z_file({257}), "code 257 is used before it is defined"));
  EXPECT_TRUE(is_damaged("compress", z_file({256}, 0x10), "code 256 is used before it is defined"));
  EXPECT_TRUE(is_damaged("gif", gif_data({256, 97, 259, 257}), "code 259 is used before it is defined"));
  EXPECT_TRUE(is_damaged("tiff", tiff_strip({256, 97, 98, 256, 258, 257}), "code 258 is used before it is defined"));
}

TEST(StreamRejection, MissingEndCodeOrDataAfterIt) {
  EXPECT_TRUE(is_damaged("gif", gif_data({256, 97}), "no end code"));
  EXPECT_TRUE(is_damaged("gif", gif_data({256, 257, 97, 97}), "data follows the end code"));
  EXPECT_TRUE(is_damaged("gif", joined({gif_data({256, 257}), {';'}}), "bytes follow the terminator"));
  EXPECT_TRUE(is_damaged("tiff", tiff_strip({256, 257, 97}), "data follows the end code"));
}

TEST(StreamRejection, ComesAfterAllThatPrecedesTheDamage) {
  EXPECT_TRUE(decoding_outcome("format=compress", z_file({'x', 'y', 257, 400, 'z'})).starts_with("xyxy"));
}

TEST(StreamOptions, ThatTheFormatCannotHonourAreRefused) {
  const auto is_refused = [](const std::string& options, std::string_view cause) {
    return fails_with(ErrorCode::invalid_argument, cause, [&] { encode_stream(options, Bytes{0, 3, 4}); });
  };

  EXPECT_TRUE(is_refused("format=compress,bits=9", "takes bits=10 to 16"));
  EXPECT_TRUE(is_refused("format=gif,bits=13", "takes only bits=12"));
  EXPECT_TRUE(is_refused("format=tiff,reset=never", "takes only reset=full"));
  EXPECT_TRUE(is_refused("format=tiff,min-code-size=4", "min-code-size is for format=gif"));
  EXPECT_TRUE(is_refused("format=gif,min-code-size=2", "offset 2 is 4, but this min-code-size allows only 0 to 3"));
}

TEST(StreamOptions, GoWithNeitherBlocksNorADictionary) {
  FilterOptions options = lzw_filter("format=compress");
  options.dictionary = Dictionary::parse_text(options.codecs.get("lzw"), "\"th\"");
  MemorySource source{ByteView{}};
  MemorySink sink;

  EXPECT_TRUE(
      fails_with(ErrorCode::invalid_argument, "no place for a dictionary", [&] { encode(source, sink, options); }));
  EXPECT_TRUE(fails_with(ErrorCode::invalid_argument, "not for an archive", [] {
    lzw_encode({}, {.options = {{"format", "gif"}}});
  }));
}

}  // namespace
}  // namespace coffret::test
