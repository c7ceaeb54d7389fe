// The compressions that zlib, libbz2, libzstd and liblz4 decode. Each verifies the checksum that its data has.
#pragma once

#include "decoders/decoder.hpp"

namespace coffret::cli {

Compression deflate_compression();
Compression gzip_compression();
Compression bzip2_compression();
Compression zstd_compression();
Compression lz4_compression();

}  // namespace coffret::cli
