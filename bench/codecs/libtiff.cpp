// libtiff's codecs on a TIFF file in memory. Each block is a strip of one row, since PackBits restarts at every row.
#include "codecs/contender.hpp"

#include <tiffio.h>

#include <algorithm>
#include <cstdio>
#include <cstring>
#include <memory>
#include <stdexcept>

namespace coffret::bench {
namespace {

/// libtiff wants mutable pointers even for what it only reads.
ByteSpan as_mutable(ByteView bytes) {
  return {const_cast<std::uint8_t*>(bytes.data()), bytes.size()};
}

struct MemoryFile {
  ByteSpan room;
  std::size_t size_bytes = 0;
  std::size_t position = 0;

  static MemoryFile& from(thandle_t handle) { return *static_cast<MemoryFile*>(handle); }

  static tmsize_t read(thandle_t handle, void* data, tmsize_t wanted_bytes) {
    MemoryFile& file = from(handle);
    const std::size_t count = std::min<std::size_t>(wanted_bytes, file.size_bytes - file.position);
    std::memcpy(data, file.room.data() + file.position, count);
    file.position += count;
    return static_cast<tmsize_t>(count);
  }

  static tmsize_t write(thandle_t handle, void* data, tmsize_t wanted_bytes) {
    MemoryFile& file = from(handle);
    const std::size_t count = std::min<std::size_t>(wanted_bytes, file.room.size() - file.position);
    std::memcpy(file.room.data() + file.position, data, count);
    file.position += count;
    file.size_bytes = std::max(file.size_bytes, file.position);
    return static_cast<tmsize_t>(count);
  }

  static toff_t seek(thandle_t handle, toff_t offset, int origin) {
    MemoryFile& file = from(handle);
    file.position = offset + (origin == SEEK_SET ? 0 : origin == SEEK_CUR ? file.position : file.size_bytes);
    return file.position;
  }

  /// Lets libtiff decode in place, without copying each strip first.
  static int map(thandle_t handle, void** data, toff_t* mapped_bytes) {
    *data = from(handle).room.data();
    *mapped_bytes = from(handle).size_bytes;
    return 1;
  }

  std::unique_ptr<TIFF, void (*)(TIFF*)> open(const char* mode) {
    const auto close = [](thandle_t) { return 0; };
    const auto size = [](thandle_t handle) -> toff_t { return from(handle).size_bytes; };
    const auto unmap = [](thandle_t, void*, toff_t) {};

    TIFF* tiff = TIFFClientOpen("memory", mode, this, read, write, seek, close, size, map, unmap);
    if (tiff == nullptr) {
      throw std::runtime_error{"libtiff cannot open a file in memory"};
    }
    return {tiff, TIFFClose};
  }
};

/// Calls TIFFWriteEncodedStrip or TIFFReadEncodedStrip for each block of `bytes`.
void for_each_strip(TIFF* tiff, ByteSpan bytes, tmsize_t (*code_strip)(TIFF*, std::uint32_t, void*, tmsize_t)) {
  for (std::uint32_t strip = 0; !bytes.empty(); ++strip) {
    const std::size_t strip_bytes = std::min(bytes.size(), block_bytes);
    if (code_strip(tiff, strip, bytes.data(), static_cast<tmsize_t>(strip_bytes)) < 0) {
      throw std::runtime_error{"libtiff failed on a strip"};
    }
    bytes = bytes.subspan(strip_bytes);
  }
}

/// The size leaves out the TIFF header and directory; the blocks of the other contenders have no framing either.
Contender libtiff_peer(const std::string& name, int compression) {
  const auto file = std::make_shared<MemoryFile>();

  const auto encode = [file, compression](ByteView input, ByteSpan output) {
    *file = {.room = output};
    const auto tiff = file->open("w");
    const std::size_t header_bytes = file->size_bytes;

    TIFFSetField(tiff.get(), TIFFTAG_IMAGEWIDTH, static_cast<std::uint32_t>(block_bytes));
    TIFFSetField(tiff.get(), TIFFTAG_IMAGELENGTH, static_cast<std::uint32_t>((input.size() - 1) / block_bytes + 1));
    TIFFSetField(tiff.get(), TIFFTAG_ROWSPERSTRIP, 1);
    TIFFSetField(tiff.get(), TIFFTAG_BITSPERSAMPLE, 8);
    TIFFSetField(tiff.get(), TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    TIFFSetField(tiff.get(), TIFFTAG_COMPRESSION, compression);

    for_each_strip(tiff.get(), as_mutable(input), TIFFWriteEncodedStrip);
    return file->size_bytes - header_bytes;
  };

  const auto decode = [file](ByteView /*input*/, ByteSpan output) {
    file->position = 0;
    for_each_strip(file->open("r").get(), output, TIFFReadEncodedStrip);
  };

  return {name, encode, decode};
}

}  // namespace

Contender libtiff_lzw_peer() {
  return libtiff_peer("libtiff LZW", COMPRESSION_LZW);
}

Contender libtiff_packbits_peer() {
  return libtiff_peer("libtiff PackBits", COMPRESSION_PACKBITS);
}

}  // namespace coffret::bench
