// What needs the feature `large_blocks` (container.md, "Large blocks").
#pragma once

#include <coffret/bytes.hpp>

#include <cstdint>

namespace coffret::format {

/// `payload` is the block's recipe and its coded data, without a seal.
bool is_large_block(std::uint64_t decoded_bytes, ByteView payload);

/// `stored_bytes` is the sum of its blocks' payloads.
bool is_large_stretch(std::uint64_t stored_bytes);

}  // namespace coffret::format
