#include "lzw/sub_blocks.hpp"

#include "lzw/take_front.hpp"

namespace coffret::lzw {
namespace {

constexpr std::size_t max_sub_block_bytes = 255;

}  // namespace

void SubBlockWriter::write(plugin::Input data, const plugin::Sink& sink) {
  while (!data.empty()) {
    const plugin::Input piece = take_front(data, max_sub_block_bytes - open_.size());
    open_.insert(open_.end(), piece.begin(), piece.end());
    if (open_.size() == max_sub_block_bytes) {
      close_sub_block();
    }
  }

  sink.write(framed_);
  framed_.clear();
}

void SubBlockWriter::finish(const plugin::Sink& sink) {
  if (!open_.empty()) {
    close_sub_block();
  }

  framed_.push_back(0);
  sink.write(framed_);
}

void SubBlockWriter::close_sub_block() {
  framed_.push_back(static_cast<std::uint8_t>(open_.size()));
  framed_.insert(framed_.end(), open_.begin(), open_.end());
  open_.clear();
}

plugin::Input SubBlockReader::take(plugin::Input& input) {
  if (has_ended_) {
    plugin::fail_corrupt("bytes follow the terminator of the image data");
  }

  if (bytes_left_ == 0) {
    bytes_left_ = take_front(input, 1).front();
    has_ended_ = bytes_left_ == 0;
  }

  const plugin::Input data = take_front(input, bytes_left_);
  bytes_left_ -= data.size();
  return data;
}

}  // namespace coffret::lzw
