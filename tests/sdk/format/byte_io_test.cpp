#include "format/byte_io.hpp"
#include "format/checksum.hpp"
#include "sdk/support/hex.hpp"
#include "support/errors.hpp"

namespace coffret::test {
namespace {

TEST(Varint, TakesSevenBitsAByteLowestFirst) {
  const std::pair<std::uint64_t, const char*> cases[] = {
      {0, "00"}, {127, "7f"}, {128, "80 01"}, {300, "ac 02"}, {UINT64_MAX, "ff ff ff ff ff ff ff ff ff 01"}};

  for (const auto& [number, bytes] : cases) {
    format::ByteWriter out;
    out.varint(number);
    EXPECT_EQ(out.take(), hex(bytes));
    EXPECT_EQ(format::ByteReader{hex(bytes)}.varint(), number);
  }
}

TEST(Varint, HasOneSpellingAndSixtyFourBits) {
  for (const char* bytes : {"80 00", "ff ff ff ff ff ff ff ff ff 02", "ff ff ff ff ff ff ff ff ff 81 00"}) {
    EXPECT_TRUE(fails_with(ErrorCode::damaged, "not well formed", [&] { format::ByteReader{hex(bytes)}.varint(); }));
  }
  EXPECT_TRUE(fails_with(ErrorCode::damaged, "32 bits", [] { format::ByteReader{hex("80 80 80 80 10")}.varint32(); }));
}

TEST(Delta, AlternatesBetweenStepsDownAndUp) {
  const std::pair<std::uint64_t, const char*> cases[] = {
      {10, "00"}, {9, "01"}, {11, "02"}, {74, "80 01"}, {UINT64_MAX, "15"}};

  for (const auto& [number, bytes] : cases) {
    format::ByteWriter out;
    out.delta(number, 10);
    EXPECT_EQ(out.take(), hex(bytes));
    EXPECT_EQ(format::ByteReader{hex(bytes)}.delta(10), number);
  }
}

TEST(ByteReader, NeverReadsPastItsData) {
  const Bytes bytes = hex("83 81 82");
  const auto overruns = [&bytes](auto read) {
    return fails_with(ErrorCode::damaged, "past the end", [&] { read(format::ByteReader{bytes}); });
  };

  EXPECT_TRUE(overruns([](format::ByteReader in) { in.varint(); }));
  EXPECT_TRUE(overruns([](format::ByteReader in) { in.fixed<std::uint32_t>(); }));
  EXPECT_TRUE(overruns([](format::ByteReader in) { in.terminated(); }));
  EXPECT_TRUE(overruns([](format::ByteReader in) { in.raw(UINT64_MAX); }));
}

// The values are xxHash's own, for no input.
TEST(Checksum, IsUnseededXxh3) {
  EXPECT_EQ(format::checksum({}), 0x2D06800538D394C2U);
  EXPECT_EQ(format::digest({}), (format::Digest{.low = 0x6001C324468D497F, .high = 0x99AA06D3014798D8}));
}

}  // namespace
}  // namespace coffret::test
