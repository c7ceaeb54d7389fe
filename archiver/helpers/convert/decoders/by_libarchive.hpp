// The decoders that only libarchive has. It decodes PPMd only within an archive, so the data is given a header and
// spooled.
#pragma once

#include "files/foreign_format.hpp"
#include "streams/stream.hpp"

#include <string_view>

namespace coffret::cli {

/// These are compress, lz4's legacy format, uuencoding and, by starting their programs, lzop, lrzip and GRZip.
bool libarchive_unwraps(InputFormat format);

/// It reads its input to the end.
Stream libarchive_unwrapped(Stream input, InputFormat format);

/// PPMd's variant H.
Stream seven_zip_ppmd_decoded(Source& input, std::uint64_t input_bytes, std::string_view properties,
                              std::uint64_t size_bytes);

/// PPMd's variant I. The CRC is not verified.
Stream zip_ppmd_decoded(Source& input, std::uint64_t input_bytes, std::uint64_t size_bytes);

}  // namespace coffret::cli
