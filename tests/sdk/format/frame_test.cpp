// The parts of fixed size: the header, a frame's header, and the commit.
#include "format/frame.hpp"
#include "format/checksum.hpp"
#include "format/commit.hpp"
#include "format/header.hpp"
#include "sdk/support/hex.hpp"
#include "support/errors.hpp"

namespace coffret::test {
namespace {

Bytes with_checksum(Bytes bytes, std::size_t checksum_bytes) {
  const std::uint64_t checksum = format::checksum(bytes);
  for (std::size_t position = 0; position < checksum_bytes; ++position) {
    bytes.push_back(static_cast<std::uint8_t>(checksum >> (8 * position)));
  }
  return bytes;
}

Bytes block_header_bytes() {
  return with_checksum(hex("f5 63 66 c1  03 00  01 00  02 01 00 00 01 00 00 00  07 00 00 00  10 00 00 00  00 04 00 00"
                           " 88 77 66 55 44 33 22 11"),
                       4);
}

format::Commit read_commit(std::uint32_t version, const Bytes& bytes) {
  format::Frame frame{{.type = format::FrameType::commit, .offset = 0x300, .number = version}, Buffer{bytes.size()}};
  frame.header.stored_bytes = static_cast<std::uint32_t>(bytes.size());
  std::copy(bytes.begin(), bytes.end(), frame.payload.span().begin());
  return format::Commit::read(frame);
}

TEST(Header, HasItsBytes) {
  const Bytes bytes = with_checksum(
      hex("89 'CFT' 0d 0a 1a 0a  01 00 00 00  05 00 00 00  06 00 00 00  00 00 00 00  00 00 00 00 00 00 00 00"), 8);

  EXPECT_EQ(written(format::Header{.features = {.ignorable = 5, .needed_to_write = 6}}), bytes);
  EXPECT_EQ(format::Header::read(bytes).features.needed_to_write, 6U);
}

TEST(Header, RefusesWhatVersionOneNeverWrites) {
  const auto reading = [](format::Header header) { return [header] { format::Header::read(written(header)); }; };

  EXPECT_TRUE(fails_with(ErrorCode::damaged, "header", reading({.version = 0})));
  EXPECT_TRUE(fails_with(ErrorCode::damaged, "reach", reading({.reach_bytes = 1})));
}

TEST(FrameHeader, HasItsBytes) {
  const format::FrameHeader header{.type = format::FrameType::block,
                                   .offset = 0x1'0000'0102,
                                   .number = 7,
                                   .stored_bytes = 16,
                                   .decoded_bytes = 1024,
                                   .payload_checksum = 0x1122334455667788};

  EXPECT_EQ(written(header), block_header_bytes());
  EXPECT_EQ(written(format::FrameHeader::read(block_header_bytes()).value()), block_header_bytes());
}

TEST(FrameHeader, IsNotBelievedWithAnyBitFlipped) {
  for (std::size_t bit = 0; bit < 8 * format::FrameHeader::size_bytes; ++bit) {
    Bytes bytes = block_header_bytes();
    bytes[bit / 8] ^= 1U << bit % 8;
    EXPECT_FALSE(format::FrameHeader::read(bytes)) << bit;
  }
}

TEST(FrameHeader, IsFoundPastAFalseMarker) {
  format::ByteWriter out;
  out.raw(hex("00 f5 63 66 c1 00"));
  out.raw(block_header_bytes());

  EXPECT_EQ(format::FrameHeader::search(out.view()), 6U);
  EXPECT_FALSE(format::FrameHeader::search(out.view().first(45)));
}

TEST(Commit, HasItsBytes) {
  const std::string bytes =
      "00 02 00 00 00 00 00 00  00 01 00 00 00 00 00 00  05 00 00 00  06 00 00 00  07 00 00 00 "
      "80 01 00 00 00 00 00 00  88 77 66 55 44 33 22 11  09 00 00 00 00 00 00 00  f4 01 00 00  64 00 00 00";

  EXPECT_EQ(written(format::Commit{0x200, 0x100, {5, 6, 7}, 0x180, 0x1122334455667788, 9, 500}), hex(bytes));
  EXPECT_EQ(written(read_commit(2, hex(bytes))), hex(bytes));
}

TEST(Commit, MayGrowBeforeItsLastField) {
  Bytes bytes = written(format::Commit{0x200});
  bytes.insert(bytes.end() - 4, 5, 'x');
  EXPECT_TRUE(fails_with(ErrorCode::damaged, "not valid", [&] { read_commit(1, bytes); }));

  bytes.end()[-4] = 105;
  EXPECT_EQ(read_commit(1, bytes).index_offset, 0x200U);
}

TEST(Commit, PointsOnlyBackwards) {
  const auto refuses = [](std::uint32_t version, std::uint64_t previous, std::uint64_t start, std::uint64_t index) {
    return fails_with(ErrorCode::damaged, "not valid", [&] {
      read_commit(version, written(format::Commit{index, previous, {}, start}));
    });
  };

  EXPECT_TRUE(refuses(1, 0, 40, 0x300));
  EXPECT_TRUE(refuses(1, 0, 41, 0x200));
  EXPECT_TRUE(refuses(1, 0x100, 0x180, 0x200));
  EXPECT_TRUE(refuses(2, 0x180, 0x180, 0x200));
  EXPECT_TRUE(refuses(2, 0x100, 0x201, 0x200));
  EXPECT_TRUE(refuses(2, 0, 0x180, 0x200));
  EXPECT_TRUE(refuses(0, 0x100, 0x180, 0x200));
}

}  // namespace
}  // namespace coffret::test
