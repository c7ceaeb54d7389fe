#include "image_libraries.hpp"

#include "support/scratch_directory.hpp"

#include <gif_lib.h>
#include <tiffio.h>

#include <memory>
#include <stdexcept>
#include <string>

namespace coffret::test {
namespace {

using GifFile = std::unique_ptr<GifFileType, void (*)(GifFileType*)>;
using TiffFile = std::unique_ptr<TIFF, void (*)(TIFF*)>;

void require_success(bool has_succeeded, const std::string& call) {
  if (!has_succeeded) {
    throw std::runtime_error{call + " failed"};
  }
}

void write_gif(const std::filesystem::path& path, Bytes& pixels, int pixel_bits) {
  const GifFile gif{EGifOpenFileName(path.c_str(), false, nullptr),
                    [](GifFileType* file) { EGifCloseFile(file, nullptr); }};
  const std::unique_ptr<ColorMapObject, void (*)(ColorMapObject*)> colours{GifMakeMapObject(1 << pixel_bits, nullptr),
                                                                           GifFreeMapObject};
  const auto width = static_cast<int>(pixels.size());

  require_success(gif != nullptr, "EGifOpenFileName");
  require_success(EGifPutScreenDesc(gif.get(), width, 1, pixel_bits, 0, colours.get()) == GIF_OK, "EGifPutScreenDesc");
  require_success(EGifPutImageDesc(gif.get(), 0, 0, width, 1, false, nullptr) == GIF_OK, "EGifPutImageDesc");
  require_success(EGifPutLine(gif.get(), pixels.data(), width) == GIF_OK, "EGifPutLine");
}

TiffFile open_tiff(const std::filesystem::path& path, const char* mode) {
  TiffFile tiff{TIFFOpen(path.c_str(), mode), TIFFClose};
  require_success(tiff != nullptr, "TIFFOpen");
  return tiff;
}

/// `write_strip` is TIFFWriteEncodedStrip or TIFFWriteRawStrip.
void write_tiff(const std::filesystem::path& path, std::size_t pixel_count, decltype(TIFFWriteRawStrip) write_strip,
                Bytes& bytes) {
  const TiffFile tiff = open_tiff(path, "w");
  TIFFSetField(tiff.get(), TIFFTAG_IMAGEWIDTH, static_cast<std::uint32_t>(pixel_count));
  TIFFSetField(tiff.get(), TIFFTAG_IMAGELENGTH, 1);
  TIFFSetField(tiff.get(), TIFFTAG_BITSPERSAMPLE, 8);
  TIFFSetField(tiff.get(), TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
  TIFFSetField(tiff.get(), TIFFTAG_COMPRESSION, COMPRESSION_LZW);

  require_success(write_strip(tiff.get(), 0, bytes.data(), std::ssize(bytes)) == std::ssize(bytes), "writing a strip");
}

}  // namespace

Bytes giflib_encode(Bytes pixels, int pixel_bits) {
  const ScratchDirectory scratch;
  write_gif(scratch / "image.gif", pixels, pixel_bits);
  const Bytes file = scratch.read("image.gif");

  // The signature and the screen, the colours, and the image's descriptor; a trailer of one byte ends the file.
  const int header_bytes = 13 + (3 << pixel_bits) + 10;
  return {file.begin() + header_bytes, file.end() - 1};
}

Bytes giflib_decode(const Bytes& image_data, std::size_t pixel_count) {
  const auto low = static_cast<std::uint8_t>(pixel_count);
  const auto high = static_cast<std::uint8_t>(pixel_count >> 8);
  Bytes file{'G', 'I', 'F', '8', '7', 'a', low, high, 1, 0, 0, 0, 0};
  file.insert(file.end(), {',', 0, 0, 0, 0, low, high, 1, 0, 0});
  file.insert(file.end(), image_data.begin(), image_data.end());
  file.push_back(';');

  const ScratchDirectory scratch;
  const GifFile gif{DGifOpenFileName(scratch.write("image.gif", file).c_str(), nullptr),
                    [](GifFileType* opened) { DGifCloseFile(opened, nullptr); }};
  require_success(gif != nullptr && DGifSlurp(gif.get()) == GIF_OK, "reading a GIF file");

  const GifByteType* const pixels = gif->SavedImages[0].RasterBits;
  return {pixels, pixels + pixel_count};
}

Bytes libtiff_encode(Bytes pixels) {
  const ScratchDirectory scratch;
  write_tiff(scratch / "image.tif", pixels.size(), TIFFWriteEncodedStrip, pixels);

  const TiffFile tiff = open_tiff(scratch / "image.tif", "r");
  Bytes strip(TIFFGetStrileByteCount(tiff.get(), 0));
  require_success(TIFFReadRawStrip(tiff.get(), 0, strip.data(), std::ssize(strip)) > 0, "TIFFReadRawStrip");
  return strip;
}

Bytes libtiff_decode(Bytes strip, std::size_t pixel_count) {
  const ScratchDirectory scratch;
  write_tiff(scratch / "image.tif", pixel_count, TIFFWriteRawStrip, strip);

  const TiffFile tiff = open_tiff(scratch / "image.tif", "r");
  Bytes pixels(pixel_count);
  require_success(TIFFReadEncodedStrip(tiff.get(), 0, pixels.data(), std::ssize(pixels)) > 0, "TIFFReadEncodedStrip");
  return pixels;
}

}  // namespace coffret::test
