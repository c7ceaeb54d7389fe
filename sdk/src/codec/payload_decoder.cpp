#include "codec/payload_decoder.hpp"

#include "format/checksum.hpp"
#include "format/codec_ids.hpp"

#include <algorithm>

namespace coffret::codec {
namespace {

constexpr std::size_t max_kept_coders = 16;

format::Recipe read_recipe(const format::FrameHeader& header, format::ByteReader& in) {
  try {
    format::Recipe recipe = format::Recipe::read(in);
    for (const format::CodingStep& step : recipe.steps) {
      if (header.type != format::FrameType::block &&
          (!format::is_baseline_codec(step.codec_id) || step.dictionary != 0)) {
        format::fail_damaged("metadata may use only the baseline codecs, without a dictionary");
      }
    }
    return recipe;
  } catch (const Error& error) {
    throw error.within(header.describe());
  }
}

}  // namespace

Coder& PayloadDecoder::coder_for(const format::CodingStep& step, const format::FrameHeader& header) {
  const std::tuple key{step.codec_id, step.revision, step.dictionary};
  if (const auto known = coders_.find(key); known != coders_.end()) {
    return known->second;
  }

  if (coders_.size() == max_kept_coders) {
    coders_.clear();
  }
  return coders_.emplace(key, codecs_.make_decoder(step, header.describe() + " needs")).first->second;
}

ByteView PayloadDecoder::decode(const format::Frame& frame, Buffer& room) {
  const format::FrameHeader& header = frame.header;
  format::ByteReader in{frame.payload.view()};
  const format::Recipe recipe = read_recipe(header, in);
  ByteView data = in.rest();

  // The two buffers take turns, so that the first step, undone last, lands in `room`.
  for (std::size_t step = recipe.steps.size(); step-- > 0;) {
    Coder& coder = coder_for(recipe.steps[step], header);
    Buffer& target = step % 2 == 0 ? room : between_steps_;
    const ByteSpan output = target.reset(step == 0 ? header.decoded_bytes : recipe.steps[step - 1].output_bytes);
    try {
      coder.decode(data, output);
    } catch (const Error& error) {
      throw error.within(header.describe() + " does not decode");
    }
    data = output;
  }

  if (data.size() != header.decoded_bytes || format::checksum(data) != recipe.decoded_checksum) {
    if (recipe.steps.empty()) {
      format::fail_damaged(header.describe() + " does not hold what it states");
    }
    throw Error{ErrorCode::codec_failed,
                header.describe() + " is intact but decodes to the wrong bytes: its codec's plugin is faulty"};
  }
  return data;
}

Buffer PayloadDecoder::decode(const format::Frame& frame) {
  Buffer room;
  const ByteView data = decode(frame, room);
  if (data.data() != room.view().data()) {
    std::ranges::copy(data, room.reset(data.size()).begin());
  }
  return room;
}

}  // namespace coffret::codec
