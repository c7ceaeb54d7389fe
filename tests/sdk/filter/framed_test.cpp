// The framed stream of `encode` and `decode`.
#include <coffret/filter.hpp>

#include "format/checksum.hpp"
#include "sdk/support/archives.hpp"
#include "sdk/support/hex.hpp"
#include "sdk/support/pairs_codec.hpp"
#include "support/errors.hpp"

namespace coffret::test {
namespace {

constexpr std::size_t filter_block_bytes = std::size_t{1} << 20;

std::string filtered(decltype(encode) filter, const std::string& input, const FilterOptions& options = {}) {
  MemorySource source{view_as_bytes(input)};
  MemorySink sink;
  filter(source, sink, options);
  return string_of(sink.bytes());
}

void append_check(format::ByteWriter& out) {
  out.fixed(static_cast<std::uint32_t>(format::checksum(out.view())));
}

TEST(FramedStream, HasTheSpecifiedLayout) {
  format::ByteWriter payload;
  payload.varint(0);
  payload.fixed(format::checksum(view_as_bytes("abc")));
  payload.raw(view_as_bytes("abc"));

  format::ByteWriter expected;
  expected.raw(hex("89 'CFS' 01  02 00  00 00"));
  append_check(expected);
  expected.raw(hex("01  0C 00 00 00  03 00 00 00"));
  expected.fixed(format::checksum(payload.view()));
  append_check(expected);
  expected.raw(payload.view());

  EXPECT_EQ(filtered(encode, "abc", {.codec = "stored"}), string_of(expected.view()));
}

TEST(FramedStream, RoundTripsAroundTheBlockSize) {
  for (const std::size_t size : {filter_block_bytes - 1, filter_block_bytes, filter_block_bytes + 1}) {
    const std::string data = std::string(size - 1, 'a') + "z";
    EXPECT_TRUE(filtered(decode, filtered(encode, data)) == data) << size;
  }
}

TEST(FramedStream, MayFollowAnother) {
  EXPECT_EQ(filtered(decode, filtered(encode, "one ", {.codec = "rle"}) + filtered(encode, "two")), "one two");
}

TEST(FramedStream, IsRefusedWithAnyByteFlippedOrMissing) {
  const FilterOptions options{.codec = "huffman", .codecs = built_codecs()};
  const std::string stream = filtered(encode, prose(200), options);

  for (std::size_t at = 1; at < stream.size(); ++at) {
    std::string flipped = stream;
    flipped[at] ^= 0x04;
    EXPECT_TRUE(fails_with(at < 4 ? ErrorCode::not_an_archive : ErrorCode::damaged, "",
                           [&] { filtered(decode, flipped, options); }));
    EXPECT_TRUE(fails_with(ErrorCode::damaged, "truncated", [&] { filtered(decode, stream.substr(0, at), options); }));
  }
}

TEST(FramedStream, IsRefusedWithoutOneOfItsBlocks) {
  constexpr std::size_t header_bytes = 13;
  constexpr std::size_t stored_block_bytes = 21 + 9 + filter_block_bytes;

  std::string stream = filtered(encode, std::string(filter_block_bytes + 1, 'a'), {.codec = "stored"});
  stream.erase(header_bytes, stored_block_bytes);
  EXPECT_TRUE(fails_with(ErrorCode::damaged, "missing", [&] { filtered(decode, stream); }));
}

TEST(FramedStream, WorksWithAnyPluginAndNamesOneThatIsMissing) {
  const std::string data = in_pairs(prose(500));
  const std::string stream = filtered(encode, data, {.codec = "pairs", .codecs = codecs_with_pairs()});

  EXPECT_LT(stream.size(), 600U);
  EXPECT_EQ(filtered(decode, stream, {.codecs = codecs_with_pairs()}), data);
  EXPECT_TRUE(fails_with(ErrorCode::missing_codec, "\"pairs\"", [&] { filtered(decode, stream); }));
}

}  // namespace
}  // namespace coffret::test
