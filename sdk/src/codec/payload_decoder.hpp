// A coded payload back to its bytes, verified.
#pragma once

#include "base/buffer.hpp"
#include "base/error_context.hpp"
#include "codec/archive_codecs.hpp"
#include "format/frame.hpp"
#include "format/recipe.hpp"

#include <map>
#include <tuple>

namespace coffret::codec {

/// One thread at a time.
class PayloadDecoder {
 public:
  explicit PayloadDecoder(ArchiveCodecs& codecs) : codecs_{codecs} {}

  /// The result lies in `room` or, if the data was stored, in the frame.
  ByteView decode(const format::Frame& frame, Buffer& room);

  Buffer decode(const format::Frame& frame);

  /// Decodes a metadata frame and parses it with `Record::read`.
  template <class Record>
  Record parse(const format::Frame& frame) {
    Buffer room;
    format::ByteReader in{decode(frame, room)};
    return with_context(frame.header.describe(), [&in] { return Record::read(in); });
  }

 private:
  Coder& coder_for(const format::CodingStep& step, const format::FrameHeader& header);

  ArchiveCodecs& codecs_;
  std::map<std::tuple<std::uint64_t, std::uint32_t, std::uint32_t>, Coder> coders_;
  Buffer between_steps_;
};

}  // namespace coffret::codec
