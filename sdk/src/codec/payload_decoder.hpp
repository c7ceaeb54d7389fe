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
  /// The most memory that `decode` takes for one frame.
  struct Needs {
    std::uint64_t room_bytes = 0;     ///< 0 if the data was stored
    std::uint64_t between_bytes = 0;  ///< for what lies between two steps
    std::uint64_t coder_bytes = 0;
  };

  explicit PayloadDecoder(ArchiveCodecs& codecs) : codecs_{codecs} {}

  Needs needs_of(const format::Frame& frame);

  /// The result lies in `room` or, if the data was stored, in the frame.
  ByteView decode(const format::Frame& frame, Buffer& room) { return decode(frame, room, between_steps_); }
  ByteView decode(const format::Frame& frame, Buffer& room, Buffer& between_steps);

  Buffer decode(const format::Frame& frame);

  /// Decodes a metadata frame and parses it with `Record::read`.
  template <class Record>
  Record parse(const format::Frame& frame) {
    Buffer room;
    format::ByteReader in{decode(frame, room)};
    return with_context(frame.header.describe(), [&in] { return Record::read(in); });
  }

 private:
  using CoderKey = std::tuple<std::uint64_t, std::uint32_t, std::uint32_t>;

  static CoderKey key_of(const format::CodingStep& step) { return {step.codec_id, step.revision, step.dictionary}; }

  format::Recipe read_recipe(const format::FrameHeader& header, format::ByteReader& in) const;
  Coder& coder_for(const format::CodingStep& step, const format::FrameHeader& header);

  ArchiveCodecs& codecs_;
  std::map<CoderKey, Coder> coders_;
  Buffer between_steps_;
};

}  // namespace coffret::codec
