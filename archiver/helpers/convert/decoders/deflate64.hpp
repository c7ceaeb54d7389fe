// Deflate64, which Windows writes in large zips and zlib does not read. It is Deflate (RFC 1951) with three changes:
// the window has 64 KiB, the distance codes 30 and 31 are in use, and the length code 285 takes 16 extra bits.
#pragma once

#include "streams/stream.hpp"

namespace coffret::cli {

/// It reads its input to the end.
Stream deflate64_decoded(Stream input);

}  // namespace coffret::cli
