// A stream that is another with its bytes changed in place, a few at a time: the frame for ciphers and small filters.
#pragma once

#include "streams/stream.hpp"

#include <algorithm>

namespace coffret::cli {

class BlockTransform : public Source {
 public:
  explicit BlockTransform(Stream input) : input_{std::move(input)} {}

  std::size_t read(ByteSpan buffer) final {
    while (given_ == ready_ && !has_ended_) {
      refill();
    }

    const std::size_t count = std::min(buffer.size(), ready_ - given_);
    std::copy_n(storage_.data() + given_, count, buffer.data());
    given_ += count;
    return count;
  }

 private:
  /// Changes as many of the first bytes as it can, and returns their count. The few others come again, with more
  /// after them; at the end, they pass unchanged.
  virtual std::size_t transform(ByteSpan bytes) = 0;

  void refill() {
    std::shift_left(storage_.begin(), storage_.begin() + static_cast<std::ptrdiff_t>(filled_),
                    static_cast<std::ptrdiff_t>(ready_));
    filled_ -= ready_;
    given_ = ready_ = 0;

    const std::size_t count = input_->read(ByteSpan{storage_}.subspan(filled_));
    filled_ += count;
    has_ended_ = count == 0;
    ready_ = has_ended_ ? filled_ : transform(ByteSpan{storage_}.first(filled_));
  }

  Stream input_;
  Bytes storage_ = Bytes(std::size_t{16} * 1024);
  std::size_t given_ = 0;
  std::size_t ready_ = 0;
  std::size_t filled_ = 0;
  bool has_ended_ = false;
};

}  // namespace coffret::cli
