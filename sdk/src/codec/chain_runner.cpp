#include "codec/chain_runner.hpp"

#include <coffret/error.hpp>

#include "format/codec_ids.hpp"
#include "format/limits.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::codec {
namespace {

/// The baseline codecs are trusted. Any other proves itself on every block, while the original still exists.
bool needs_check(const Codec& codec) {
  return !format::is_baseline_codec(codec.id());
}

}  // namespace

std::optional<ByteView> ChainRunner::run(const Chain& chain, ByteView input) {
  rooms_.resize(std::max(rooms_.size(), chain.size()));

  for (std::size_t step = 0; step < chain.size(); ++step) {
    try {
      input = run_step(chain[step], input, rooms_[step]);
    } catch (const Error& error) {
      // A codec may decline data that is not of its kind.
      if (error.code() == ErrorCode::unsupported) {
        return std::nullopt;
      }
      throw;
    }

    if (input.size() > format::max_step_bytes) {
      return std::nullopt;
    }
  }
  return input;
}

ByteView ChainRunner::run_step(std::size_t position, ByteView input, Buffer& room) {
  const PlannedCodec& planned = plan_.codecs[position];
  Stage& stage = stages_[position];
  if (!stage.coder) {
    stage.coder.emplace(planned.codec, planned.options);
  }

  const std::size_t bound = stage.coder->bound(input.size());
  if (bound > COFFRET_PLUGIN_MAX_BLOCK_BYTES) {
    throw Error{ErrorCode::codec_failed,
                fmt::format("the codec \"{}\" wants {} bytes to code {}", planned.codec.name(), bound, input.size())};
  }

  const ByteSpan output = room.reset(bound);
  stage.output = output.first(stage.coder->encode(input, output));
  return stage.output;
}

void ChainRunner::check_round_trip(const Chain& chain, ByteView input) {
  for (const std::size_t position : chain) {
    if (needs_check(plan_.codecs[position].codec)) {
      check_step(position, input);
    }
    input = stages_[position].output;
  }
}

void ChainRunner::check_step(std::size_t position, ByteView input) {
  const PlannedCodec& planned = plan_.codecs[position];
  Stage& stage = stages_[position];
  if (!stage.checker) {
    stage.checker.emplace(planned.codec, CoderOptions{.dictionary = planned.options.dictionary});
  }

  const std::string fault = fmt::format("the codec \"{}\" does not decode what it encoded", planned.codec.name());
  const ByteSpan decoded = checked_.reset(input.size());
  try {
    stage.checker->decode(stage.output, decoded);
  } catch (const Error& error) {
    throw Error{ErrorCode::codec_failed, fault + ": " + error.what(), error.remedy()};
  }

  if (!std::equal(input.begin(), input.end(), decoded.begin())) {
    throw Error{ErrorCode::codec_failed, fault};
  }
}

void ChainRunner::release() {
  stages_ = std::vector<Stage>(stages_.size());
  rooms_.clear();
  checked_ = {};
}

std::uint64_t ChainRunner::memory_bytes(const CodingPlan& plan, const Chain& chain, std::size_t input_bytes) {
  std::uint64_t bytes = 0;
  bool is_checked = false;

  for (const std::size_t position : chain) {
    const PlannedCodec& planned = plan.codecs[position];
    const Coder coder{planned.codec, planned.options};
    const std::uint64_t checking_bytes = needs_check(planned.codec) ? coder.decoding_memory_bytes(input_bytes) : 0;

    // No machine has this much, and the sum stays far from overflowing whatever a plugin claims.
    constexpr std::uint64_t most_bytes = std::uint64_t{1} << 50;
    bytes += input_bytes + std::min(std::max(coder.encoding_memory_bytes(input_bytes), checking_bytes), most_bytes);
    is_checked = is_checked || needs_check(planned.codec);
  }
  return bytes + (is_checked ? input_bytes : 0);
}

}  // namespace coffret::codec
