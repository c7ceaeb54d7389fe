#include "blocks/block_spool.hpp"

#include "frames/frame_file.hpp"

namespace coffret::blocks {

void BlockSpool::keep(format::BlockNumber number, const BlockHandle& handle) {
  std::shared_ptr<const format::Frame> frame;
  if (blocks_.contains(number) || !frames::survives([&] { frame = handle.fetch(); })) {
    return;
  }

  const ByteView payload = frame->payload.view();
  Spooled& spooled = blocks_[number];
  spooled = {.payload_bytes = static_cast<std::uint32_t>(payload.size()), .decoded_bytes = frame->header.decoded_bytes};

  try {
    if (!failure_) {
      const std::uint64_t offset = file_->reserve(payload.size());
      file_->write(offset, payload);
      spooled.offset = offset;
    }
  } catch (const Error& error) {
    failure_ = error;
  }
}

std::optional<BlockHandle> BlockSpool::find(format::BlockNumber number) const {
  const auto found = blocks_.find(number);
  if (found == blocks_.end()) {
    return std::nullopt;
  }
  if (!found->second.offset) {
    return BlockHandle::failing(*failure_);
  }

  return BlockHandle{[file = file_, number, spooled = found->second] {
    format::Frame frame{{.type = format::FrameType::block, .number = number, .decoded_bytes = spooled.decoded_bytes},
                        Buffer{spooled.payload_bytes}};
    file->read(*spooled.offset, frame.payload.span());
    return std::make_shared<const format::Frame>(std::move(frame));
  }};
}

}  // namespace coffret::blocks
