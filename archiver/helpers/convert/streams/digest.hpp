// Hashing a stream as it passes, with one of Nettle's hashes.
#pragma once

#include "streams/stream.hpp"

#include <nettle/nettle-meta.h>

#include <functional>

namespace coffret::cli {

/// `on_end` is called when `input` has ended, and may throw. Once it has returned, it is not called again.
Stream digested(Stream input, const nettle_hash& hash, std::function<void(ByteView digest)> on_end);

}  // namespace coffret::cli
