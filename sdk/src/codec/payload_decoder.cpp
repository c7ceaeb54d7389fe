#include "codec/payload_decoder.hpp"

#include "format/checksum.hpp"
#include "format/codec_ids.hpp"

#include <algorithm>

namespace coffret::codec {
namespace {

constexpr std::size_t max_kept_coders = 16;

/// A coder may hold on to its working memory, so one that has taken more than this is not kept.
constexpr std::uint64_t max_kept_coder_bytes = 8 * format::mebibyte;

/// Keeps a plugin's figure from overflowing a sum.
constexpr std::uint64_t max_coder_bytes = std::uint64_t{1} << 56;

std::uint64_t input_bytes_of(std::size_t step, const format::Recipe& recipe, const format::FrameHeader& header) {
  return step == 0 ? header.decoded_bytes : recipe.steps[step - 1].output_bytes;
}

}  // namespace

format::Recipe PayloadDecoder::read_recipe(const format::FrameHeader& header, format::ByteReader& in) const {
  try {
    const bool may_be_large = header.type == format::FrameType::block && codecs_.allows_large_blocks();
    format::Recipe recipe =
        format::Recipe::read(in, may_be_large ? format::max_step_bytes : format::max_small_step_bytes);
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

Coder& PayloadDecoder::coder_for(const format::CodingStep& step, const format::FrameHeader& header) {
  const CoderKey key = key_of(step);
  if (const auto known = coders_.find(key); known != coders_.end()) {
    return known->second;
  }

  if (coders_.size() == max_kept_coders) {
    coders_.clear();
  }
  return coders_.emplace(key, codecs_.make_decoder(step, header.describe() + " needs")).first->second;
}

PayloadDecoder::Needs PayloadDecoder::needs_of(const format::Frame& frame) {
  format::ByteReader in{frame.payload.view()};
  const format::Recipe recipe = read_recipe(frame.header, in);

  Needs needs;
  for (std::size_t step = recipe.steps.size(); step-- > 0;) {
    const std::uint64_t size_bytes = input_bytes_of(step, recipe, frame.header);
    std::uint64_t& target_bytes = step % 2 == 0 ? needs.room_bytes : needs.between_bytes;
    target_bytes = std::max(target_bytes, size_bytes);

    const std::uint64_t coder_bytes = coder_for(recipe.steps[step], frame.header).decoding_memory_bytes(size_bytes);
    needs.coder_bytes = std::max(needs.coder_bytes, std::min(coder_bytes, max_coder_bytes));
  }
  return needs;
}

ByteView PayloadDecoder::decode(const format::Frame& frame, Buffer& room, Buffer& between_steps) {
  const format::FrameHeader& header = frame.header;
  format::ByteReader in{frame.payload.view()};
  const format::Recipe recipe = read_recipe(header, in);
  ByteView data = in.rest();

  // The two buffers take turns, so that the first step, undone last, lands in `room`.
  for (std::size_t step = recipe.steps.size(); step-- > 0;) {
    Coder& coder = coder_for(recipe.steps[step], header);
    Buffer& target = step % 2 == 0 ? room : between_steps;
    const ByteSpan output = target.reset(input_bytes_of(step, recipe, header));
    try {
      coder.decode(data, output);
    } catch (const Error& error) {
      throw error.within(header.describe() + " does not decode");
    }
    data = output;

    if (coder.decoding_memory_bytes(output.size()) > max_kept_coder_bytes) {
      coders_.erase(key_of(recipe.steps[step]));
    }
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
