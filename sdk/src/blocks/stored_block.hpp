// How to get a block in its stored form, wherever that is: in a file, among what a stream has sent, or on its way out
// of a writer. It is all that the block store knows of an archive.
#pragma once

#include "codec/decoder_pool.hpp"
#include "format/piece.hpp"

namespace coffret::blocks {

struct StoredBlock {
  codec::StoredFrame fetch;  ///< on any thread; throws if the block is damaged or missing
  codec::DecoderPool* decoders = nullptr;
  std::uint64_t held_bytes = 0;  ///< of memory, for as long as this lives

  static StoredBlock failing(const Error& error) {
    return {[error]() -> std::shared_ptr<const format::Frame> { throw Error{error}; }};
  }

  static StoredBlock in_memory(format::Frame frame) {
    const std::uint64_t payload_bytes = frame.payload.size();
    return {[held = std::make_shared<const format::Frame>(std::move(frame))] { return held; }, nullptr, payload_bytes};
  }
};

using FindBlock = std::function<StoredBlock(format::BlockNumber)>;

}  // namespace coffret::blocks
