#include "plugins/zstd/zstd_codec.hpp"
#include "support/errors.hpp"
#include "support/sample_data.hpp"

#include <zstd.h>

#include <memory>

namespace coffret::test {
namespace {

const Bytes hello_frame{0x28, 0xb5, 0x2f, 0xfd, 0x00, 0x00, 0x29, 0x00, 0x00, 'h', 'e', 'l', 'l', 'o'};

Bytes decode_frame(const Bytes& frame, std::size_t decoded_bytes) {
  Bytes output(decoded_bytes);
  Coder{zstd_codec()}.decode(frame, output);
  return output;
}

Bytes frame_from_libzstd(const Bytes& input, int zstd_level, int chain_log = 0) {
  const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context{ZSTD_createCCtx(), ZSTD_freeCCtx};
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_compressionLevel, zstd_level);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_chainLog, chain_log);

  Bytes frame(ZSTD_compressBound(input.size()));
  frame.resize(ZSTD_compress2(context.get(), frame.data(), frame.size(), input.data(), input.size()));
  return frame;
}

/// For 256 to 65,791 bytes, libzstd's own header has a content size of two bytes where ours has a window of one.
void expect_blocks_of_level(const CoderOptions& options, int zstd_level, int chain_log = 0) {
  const Bytes input = text_bytes(30'000);
  const Bytes ours = Coder{zstd_codec(), options}.encode(input);
  const Bytes theirs = frame_from_libzstd(input, zstd_level, chain_log);

  EXPECT_TRUE(Bytes(ours.begin() + 6, ours.end()) == Bytes(theirs.begin() + 7, theirs.end())) << zstd_level;
}

TEST(Frame, MatchesTheWorkedExample) {
  EXPECT_EQ(Coder{zstd_codec()}.encode(bytes_of("hello")), hello_frame);
  EXPECT_EQ(decode_frame(hello_frame, 5), bytes_of("hello"));
}

TEST(Frame, TakesItsLevelFromTheHint) {
  expect_blocks_of_level({.level = 1}, 1);
  expect_blocks_of_level({}, 3, 14);
  expect_blocks_of_level({.level = 9}, 19);
}

TEST(Frame, PrefersTheLevelOptionToTheHint) {
  expect_blocks_of_level({.options = {{"level", "-5"}}, .level = 9}, -5);
}

TEST(Frame, KeepsAllOfZstandardsParametersWithTheLevelOption) {
  const Bytes input = text_bytes(30'000);
  ASSERT_TRUE(frame_from_libzstd(input, 3) != frame_from_libzstd(input, 3, 14));

  expect_blocks_of_level({.options = {{"level", "3"}}}, 3);
}

TEST(Frame, MayStateItsContentSize) {
  const Bytes input = text_bytes(5000);
  EXPECT_EQ(decode_frame(frame_from_libzstd(input, 3), input.size()), input);
}

TEST(Frame, DecodesWithAWindowOfOneGibibyte) {
  Bytes frame = hello_frame;
  frame[5] = (30 - 10) << 3;
  EXPECT_EQ(decode_frame(frame, 5), bytes_of("hello"));
}

TEST(Frame, MustBeAlone) {
  Bytes two_frames = hello_frame;
  two_frames.insert(two_frames.end(), hello_frame.begin(), hello_frame.end());
  EXPECT_TRUE(fails_with(ErrorCode::damaged, "bytes follow the frame", [&] { decode_frame(two_frames, 10); }));
}

TEST(Frame, MustNotBeSkippable) {
  const Bytes skippable{0x50, 0x2a, 0x4d, 0x18, 0, 0, 0, 0};
  EXPECT_TRUE(fails_with(ErrorCode::damaged, "does not start with", [&] { decode_frame(skippable, 0); }));
}

TEST(Frame, MustFillTheOutput) {
  EXPECT_TRUE(fails_with(ErrorCode::damaged, "holds 5 bytes, not 6", [] { decode_frame(hello_frame, 6); }));
}

}  // namespace
}  // namespace coffret::test
