// Sends a stream through a codec's own format if its options select one, and through the framing otherwise.
#include <coffret/filter.hpp>

#include "base/buffer.hpp"
#include "base/error_context.hpp"
#include "codec/stream_coder.hpp"
#include "filter/framed.hpp"

namespace coffret {
namespace {

using Direction = codec::StreamCoder::Direction;

std::optional<codec::StreamCoder> open_own_format(const codec::CodingPlan& plan, Direction direction) {
  return plan.codecs.size() == 1 ? codec::StreamCoder::open(plan.codecs[0].codec, plan.codecs[0].options, direction)
                                 : std::nullopt;
}

/// Passes on each read as it comes, so that output starts before the input ends.
void pump(Source& input, codec::StreamCoder& coder, Sink& output, Direction direction,
          filter::Explanation& explanation) {
  const codec::StreamCoder::Consume consume = [&](ByteView bytes) {
    if (direction == Direction::decode) {
      explanation.observe(bytes);
    }
    output.write(bytes);
  };

  Buffer room{std::size_t{256} * 1024};
  while (const std::size_t count = input.read(room.span())) {
    const ByteView bytes = room.view().first(count);
    if (direction == Direction::encode) {
      explanation.observe(bytes);
    }
    coder.write(bytes, consume);
  }
  coder.finish(consume);
}

void run_filter(Source& input, Sink& output, const FilterOptions& options, Direction direction) {
  // A framed stream names its codecs, so decoding with `auto` needs no others.
  const bool has_plan = direction == Direction::encode || options.codec != "auto" || options.dictionary;
  const codec::CodingPlan plan =
      has_plan ? codec::CodingPlan::for_blocks(options.codec, options.level, options.dictionary, options.codecs)
               : codec::CodingPlan{};

  filter::Explanation explanation{options};
  std::vector<codec::PlannedCodec> explained = plan.codecs;

  if (std::optional<codec::StreamCoder> coder = open_own_format(plan, direction)) {
    pump(input, *coder, output, direction, explanation);
  } else if (direction == Direction::encode) {
    explained = filter::encode_framed(input, output, plan, explanation);
  } else {
    explained = filter::decode_framed(input, output, plan.codecs, options, explanation);
  }

  output.finish();
  if (direction == Direction::decode && options.on_explanation) {
    options.on_explanation(
        "This shows the output being encoded again; the input's writer may have chosen otherwise.\n");
  }
  explanation.deliver(explained);
}

}  // namespace

void encode(Source& input, Sink& output, const FilterOptions& options) {
  with_context("", [&] { run_filter(input, output, options, Direction::encode); });
}

void decode(Source& input, Sink& output, const FilterOptions& options) {
  with_context("", [&] { run_filter(input, output, options, Direction::decode); });
}

}  // namespace coffret
