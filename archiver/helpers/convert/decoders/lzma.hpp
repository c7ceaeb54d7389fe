// What liblzma decodes: its three file formats, the bare LZMA and LZMA2 of zip and 7z, and most of 7z's filters.
#pragma once

#include "decoders/decoder.hpp"

#include <lzma.h>

namespace coffret::cli {

Compression xz_compression();
Compression lzip_compression();
Compression lzma_file_compression();

// `properties` are the bytes that zip and 7z store, and `size_bytes` is the decoded size.
Compression lzma_compression(std::string_view properties, std::uint64_t size_bytes);
Compression lzma2_compression(std::string_view properties, std::uint64_t size_bytes);

/// Undoes Delta or a branch filter, such as LZMA_FILTER_X86, on any stream.
Stream lzma_unfiltered(Stream input, lzma_vli filter, std::string_view properties);

}  // namespace coffret::cli
