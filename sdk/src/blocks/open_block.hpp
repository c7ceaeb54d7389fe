// A block that one job decodes, and that the jobs right after it may go on with.
#pragma once

#include "blocks/block_handle.hpp"
#include "blocks/shared_chunks.hpp"
#include "codec/payload_decoder.hpp"

#include <future>
#include <mutex>
#include <vector>

namespace coffret::blocks {

/// Buffers that are done with. A new one would cost a page fault for every 4 KiB.
class SpareBuffers {
 public:
  Buffer take();
  void give_back(Buffer buffer);

 private:
  std::mutex mutex_;
  std::vector<Buffer> buffers_;
};

class OpenBlock {
 public:
  /// `kept` may be null. `spare` outlives the block.
  OpenBlock(BlockHandle handle, std::shared_ptr<KeptChunks> kept, SpareBuffers& spare)
      : handle_{std::move(handle)}, kept_{std::move(kept)}, spare_{spare} {}
  ~OpenBlock() { spare_.give_back(std::move(room_)); }

  /// Called once. A failure is kept for those who ask for the bytes.
  void decode(codec::PayloadDecoder& decoder);

  /// Waits for `decode`, on any thread.
  ByteView bytes() const { return std::shared_future{is_decoded_}.get(); }

 private:
  BlockHandle handle_;
  std::shared_ptr<KeptChunks> kept_;
  SpareBuffers& spare_;

  // The bytes lie in one of these.
  std::shared_ptr<const format::Frame> frame_;
  Buffer room_;

  std::promise<ByteView> decoded_;
  std::shared_future<ByteView> is_decoded_ = decoded_.get_future();
};

}  // namespace coffret::blocks
