// GIF and TIFF against giflib and libtiff, in both directions. tests/archiver/lzw_streams_test.py does so for .Z files.
#include "image_libraries.hpp"
#include "lzw_codec.hpp"
#include "support/sample_data.hpp"

#include <gtest/gtest.h>

namespace coffret::test {
namespace {

/// No pair of neighbours comes twice, so each byte takes one code.
Bytes unrepeated_pairs(std::size_t size) {
  Bytes bytes;
  for (std::size_t position = 0; position < size; ++position) {
    bytes.push_back(static_cast<std::uint8_t>(position * (position / 256 * 2 + 1)));
  }
  return bytes;
}

/// Images whose end code falls just before, at and just after each change of width, and the filling of the table.
std::vector<Bytes> images_that_end_at_a_boundary() {
  std::vector<Bytes> images;
  for (const std::size_t table_size : {512, 1024, 2048, 4096}) {
    for (std::size_t size = table_size - 258 - 4; size <= table_size - 258 + 3; ++size) {
      images.push_back(unrepeated_pairs(size));
    }
  }
  return images;
}

/// Fills several tables, at any depth.
Bytes varied_image(int pixel_bits) {
  Bytes pixels = joined({text_bytes(12'000), random_bytes(45'000), Bytes(8000, 1)});
  for (std::uint8_t& pixel : pixels) {
    pixel = static_cast<std::uint8_t>(pixel % (1 << pixel_bits));
  }
  return pixels;
}

std::string gif_options(int pixel_bits, const std::string& reset = "auto") {
  return "format=gif,min-code-size=" + std::to_string(pixel_bits) + ",reset=" + reset;
}

TEST(Giflib, ReadsAndWritesEveryDepth) {
  for (int pixel_bits = 2; pixel_bits <= 8; ++pixel_bits) {
    const Bytes pixels = varied_image(pixel_bits);

    EXPECT_TRUE(giflib_decode(encode_stream(gif_options(pixel_bits), pixels), pixels.size()) == pixels) << pixel_bits;
    EXPECT_TRUE(decode_stream("format=gif", giflib_encode(pixels, pixel_bits)) == pixels) << pixel_bits;
  }
}

TEST(Giflib, ReadsADeferredClearAsThePluginDoes) {
  const Bytes pixels = varied_image(8);

  for (const char* reset : {"adaptive", "never"}) {
    const Bytes image_data = encode_stream(gif_options(8, reset), pixels);

    EXPECT_TRUE(image_data != encode_stream(gif_options(8, "full"), pixels)) << reset;
    EXPECT_TRUE(giflib_decode(image_data, pixels.size()) == pixels) << reset;
    EXPECT_TRUE(decode_stream("format=gif", image_data) == pixels) << reset;
  }
}

TEST(Giflib, AgreesOnTheEndAtEveryBoundary) {
  for (const Bytes& pixels : images_that_end_at_a_boundary()) {
    const Bytes ours = encode_stream("format=gif", pixels);

    EXPECT_TRUE(giflib_decode(ours, pixels.size()) == pixels) << pixels.size();
    EXPECT_TRUE(decode_stream("format=gif", ours) == pixels) << pixels.size();
    EXPECT_TRUE(decode_stream("format=gif", giflib_encode(pixels, 8)) == pixels) << pixels.size();
  }
}

TEST(Giflib, WritesTheSameBytesUntilTheTableIsFull) {
  for (std::size_t size = 1; size <= 40; ++size) {
    EXPECT_EQ(encode_stream(gif_options(2), Bytes(size, 3)), giflib_encode(Bytes(size, 3), 2)) << size;
  }

  EXPECT_TRUE(encode_stream("format=gif", text_bytes(5000)) == giflib_encode(text_bytes(5000), 8));
}

TEST(Libtiff, ReadsAndWritesAStripOfSeveralTables) {
  const Bytes pixels = varied_image(8);

  EXPECT_TRUE(libtiff_decode(encode_stream("format=tiff", pixels), pixels.size()) == pixels);
  EXPECT_TRUE(decode_stream("format=tiff", libtiff_encode(pixels)) == pixels);
}

TEST(Libtiff, AgreesOnTheEndAtEveryBoundary) {
  for (const Bytes& pixels : images_that_end_at_a_boundary()) {
    const Bytes ours = encode_stream("format=tiff", pixels);

    EXPECT_TRUE(libtiff_decode(ours, pixels.size()) == pixels) << pixels.size();
    EXPECT_TRUE(decode_stream("format=tiff", ours) == pixels) << pixels.size();
    EXPECT_TRUE(decode_stream("format=tiff", libtiff_encode(pixels)) == pixels) << pixels.size();
  }
}

TEST(Libtiff, ClearsAFullTableAtTheSameCode) {
  const Bytes pixels = unrepeated_pairs(9000);

  EXPECT_TRUE(encode_stream("format=tiff", pixels) == libtiff_encode(pixels));
}

}  // namespace
}  // namespace coffret::test
