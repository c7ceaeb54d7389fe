// How to get a block in its stored form, wherever that is: in a file, among what a stream has sent, or on its way out
// of a writer. It is all that the block store knows of an archive.
#pragma once

#include "codec/decoder_pool.hpp"
#include "format/piece.hpp"

namespace coffret::blocks {

/// As a block's frame header states them.
struct BlockSizes {
  std::uint64_t stored_bytes = 0;
  std::uint64_t decoded_bytes = 0;

  /// The least memory that reading it takes. What no codec has shrunk is stored, and needs no second buffer.
  std::uint64_t least_need_bytes() const { return stored_bytes + (stored_bytes < decoded_bytes ? decoded_bytes : 0); }

  static BlockSizes of(const format::FrameHeader& header) { return {header.stored_bytes, header.decoded_bytes}; }
};

struct StoredBlock {
  codec::StoredFrame fetch;  ///< on any thread; throws if the block is damaged or missing
  codec::DecoderPool* decoders = nullptr;
  std::uint64_t held_bytes = 0;  ///< of memory, for as long as this lives

  /// Comes before `fetch`, and costs little. It may be empty, or give zeros, if only fetching tells the sizes.
  std::function<BlockSizes()> measure{};

  static StoredBlock failing(const Error& error) {
    return {[error]() -> std::shared_ptr<const format::Frame> { throw Error{error}; }};
  }

  static StoredBlock in_memory(format::Frame frame) {
    const BlockSizes sizes{frame.payload.size(), frame.header.decoded_bytes};
    return {[held = std::make_shared<const format::Frame>(std::move(frame))] { return held; }, nullptr,
            sizes.stored_bytes, [sizes] { return sizes; }};
  }
};

using FindBlock = std::function<StoredBlock(format::BlockNumber)>;

}  // namespace coffret::blocks
