#include "blocks/open_block.hpp"

namespace coffret::blocks {

Buffer SpareBuffers::take() {
  const std::scoped_lock lock{mutex_};
  Buffer buffer;
  if (!buffers_.empty()) {
    buffer = std::move(buffers_.back());
    buffers_.pop_back();
  }
  return buffer;
}

void SpareBuffers::give_back(Buffer buffer) {
  if (buffer.view().data() != nullptr) {
    const std::scoped_lock lock{mutex_};
    buffers_.push_back(std::move(buffer));
  }
}

void OpenBlock::decode(codec::PayloadDecoder& decoder) {
  const std::shared_ptr<KeptChunks> kept = std::move(kept_);

  ByteView bytes;
  try {
    frame_ = std::exchange(handle_, {}).fetch();
    room_ = spare_.take();
    bytes = decoder.decode(*frame_, room_);
  } catch (...) {
    decoded_.set_exception(std::current_exception());
    if (kept) {
      kept->fail(std::current_exception());
    }
    return;
  }

  if (bytes.data() == room_.view().data()) {
    frame_.reset();
  }
  decoded_.set_value(bytes);
  if (kept) {
    kept->fill(bytes);
  }
}

}  // namespace coffret::blocks
