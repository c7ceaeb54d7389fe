// Decoders for one archive's payloads, shared between threads. Making one is costly, so each is kept for the next use.
#pragma once

#include "codec/payload_decoder.hpp"

#include <mutex>

namespace coffret::codec {

class DecoderPool {
 public:
  explicit DecoderPool(ArchiveCodecs& codecs) : codecs_{codecs} {}

  /// Calls `action` with a decoder that no other thread has.
  template <class Action>
  auto use(Action&& action) {
    std::unique_ptr<PayloadDecoder> decoder;
    if (const std::scoped_lock lock{mutex_}; !idle_.empty()) {
      decoder = std::move(idle_.back());
      idle_.pop_back();
    } else {
      decoder = std::make_unique<PayloadDecoder>(codecs_);
    }

    auto result = action(*decoder);

    const std::scoped_lock lock{mutex_};
    idle_.push_back(std::move(decoder));
    return result;
  }

  template <class Record>
  Record parse(const format::Frame& frame) {
    return use([&frame](PayloadDecoder& decoder) { return decoder.parse<Record>(frame); });
  }

 private:
  ArchiveCodecs& codecs_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<PayloadDecoder>> idle_;
};

}  // namespace coffret::codec
