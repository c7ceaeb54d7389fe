#include "codec/payload_encoder.hpp"

#include "codec/block_statistics.hpp"
#include "format/checksum.hpp"
#include "format/codec_ids.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::codec {

ByteView PayloadEncoder::run(std::size_t position, ByteView input) {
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

  const ByteSpan room = stage.room.reset(bound);
  stage.output = room.first(stage.coder->encode(input, room));
  if (!format::is_baseline_codec(planned.codec.id())) {
    check_round_trip(position, input);
  }
  return stage.output;
}

/// A stranger's codec proves itself on every block, while the original still exists.
void PayloadEncoder::check_round_trip(std::size_t position, ByteView input) {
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

PayloadEncoder::Chain PayloadEncoder::run_chain(ByteView input) {
  Chain chain;
  for (std::size_t position = 0; position < stages_.size(); ++position) {
    try {
      input = run(position, input);
    } catch (const Error& error) {
      // A codec may decline data that is not of its kind.
      if (error.code() == ErrorCode::unsupported) {
        return {};
      }
      throw;
    }

    if (input.size() > format::max_step_bytes) {
      return {};
    }
    chain.push_back(position);
  }
  return chain;
}

/// No sample shows repeats that lie far apart, and zstd passes quickly over what it cannot shrink. So zstd is left out
/// only where runs leave it nothing to gain, and the statistics say whether another codec may beat it.
PayloadEncoder::Chain PayloadEncoder::run_best_candidate(ByteView input) {
  const BlockStatistics statistics = BlockStatistics::of(input);
  Chain best;
  std::size_t best_bytes = input.size();

  const auto attempt = [&](CodingPlan::Candidate candidate) {
    if (const std::size_t size = run(candidate, input).size(); size < best_bytes) {
      best = {candidate};
      best_bytes = size;
    }
  };

  if (statistics.is_nearly_all_runs) {
    attempt(CodingPlan::runs);
  }
  if (const bool has_more_to_gain = best_bytes > input.size() / 4096; has_more_to_gain) {
    attempt(CodingPlan::general);
  }

  const std::uint64_t estimate = statistics.entropy_coded_bytes;
  const bool is_worth_coding = estimate < input.size() - input.size() / 64;
  if (!statistics.is_nearly_all_runs && estimate < best_bytes && is_worth_coding) {
    attempt(CodingPlan::entropy);
  }
  return best;
}

CodedPayload PayloadEncoder::encode(ByteView input) {
  const Chain chain = plan_.is_automatic ? run_best_candidate(input) : run_chain(input);
  CodedPayload payload{.decoded_bytes = static_cast<std::uint32_t>(input.size())};
  format::Recipe recipe{.decoded_checksum = format::checksum(input)};
  ByteView data = input;

  if (!chain.empty() && stages_[chain.back()].output.size() < input.size()) {
    for (const std::size_t position : chain) {
      const PlannedCodec& planned = plan_.codecs[position];
      data = stages_[position].output;
      payload.codecs.push_back(planned.codec);
      recipe.steps.push_back({planned.codec.id(), planned.codec.revision(),
                              planned.options.dictionary ? plan_.dictionary_number : 0, data.size()});
    }
  }

  format::ByteWriter out;
  recipe.write(out);
  out.raw(data);
  payload.bytes = out.take();
  payload.checksum = format::checksum(payload.bytes);
  return payload;
}

}  // namespace coffret::codec
