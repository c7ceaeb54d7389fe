#include "analysis/trial.hpp"

#include <coffret/error.hpp>

#include "analysis/cpu_timer.hpp"
#include "analysis/deflate.hpp"
#include "console/remedies.hpp"
#include "os/isolation.hpp"

#include <algorithm>
#include <cstring>

namespace coffret::cli {
namespace {

/// A block on its way through one codec.
struct Passage {
  ByteView input;
  Bytes room;
  ByteView coded{};
  Bytes decoded;
};

struct Cost {
  double encode_seconds = 0;
  double decode_seconds = 0;
};

/// The decoder is a second coder, as it is when an archive is read.
template <class AnyCoder>
struct CoderPair {
  AnyCoder encoder;
  AnyCoder decoder;
};

/// Returns what the codec makes of each block.
template <class AnyCoder>
std::vector<Bytes> time_blocks(CoderPair<AnyCoder>& coders, const std::vector<Bytes>& blocks, const TrialPlan& plan,
                               Cost& cost) {
  std::vector<Passage> passages;
  passages.reserve(blocks.size());
  for (const Bytes& block : blocks) {
    passages.push_back(
        {.input = block, .room = Bytes(coders.encoder.bound(block.size())), .decoded = Bytes(block.size())});
  }

  const auto encode_all = [&] {
    for (Passage& passage : passages) {
      passage.coded = ByteView{passage.room}.first(coders.encoder.encode(passage.input, passage.room));
    }
  };
  const auto decode_all = [&] {
    for (Passage& passage : passages) {
      coders.decoder.decode(passage.coded, passage.decoded);
    }
  };

  os::restart_time_limit(plan.limit_seconds);
  cost.encode_seconds += steady_cpu_seconds(encode_all, plan.timing_seconds);
  cost.decode_seconds += steady_cpu_seconds(decode_all, plan.timing_seconds);

  std::vector<Bytes> results;
  for (const Passage& passage : passages) {
    if (view_as_text(passage.decoded) != view_as_text(passage.input)) {
      throw Error{ErrorCode::codec_failed, "what it decodes is not what it encoded"};
    }
    results.emplace_back(passage.coded.begin(), passage.coded.end());
  }
  return results;
}

/// Takes a batch off the front of the sample.
std::vector<Bytes> take_blocks(ByteView& sample, std::size_t block_bytes) {
  std::vector<Bytes> blocks;
  do {
    const ByteView block = sample.first(std::min(block_bytes, sample.size()));
    blocks.emplace_back(block.data(), block.data() + block.size());
    sample = sample.subspan(block.size());
  } while (!sample.empty() && (blocks.size() + 1) * block_bytes <= trial_batch_bytes);
  return blocks;
}

template <class AnyCoder>
Measurement measure(std::span<CoderPair<AnyCoder>> chain, ByteView sample, const TrialPlan& plan) {
  const auto sample_bytes = static_cast<double>(sample.size());
  std::uint64_t coded_bytes = 0;
  Cost cost;

  while (!sample.empty()) {
    std::vector<Bytes> blocks = take_blocks(sample, plan.block_bytes);
    for (CoderPair<AnyCoder>& coders : chain) {
      blocks = time_blocks(coders, blocks, plan, cost);
    }

    for (const Bytes& block : blocks) {
      coded_bytes += block.size();
    }
  }
  return {coded_bytes, sample_bytes / cost.encode_seconds, sample_bytes / cost.decode_seconds};
}

Measurement measure_chain(const TrialChain& chain, ByteView sample, const TrialPlan& plan) {
  std::vector<CoderPair<Coder>> coders;
  for (const TrialStep& step : chain.steps) {
    CoderOptions options = step.options;
    options.level = plan.level;
    coders.push_back({Coder{step.codec, options}, Coder{step.codec, {.dictionary = options.dictionary}}});
  }
  return measure<Coder>(coders, sample, plan);
}

Measurement measure_deflate(ByteView sample, const TrialPlan& plan) {
  CoderPair<DeflateCoder> coders;
  return measure<DeflateCoder>({&coders, 1}, sample, plan);
}

/// The user has not chosen these codecs, so none may take the report down with it.
Trial attempt(Trial trial, const TrialPlan& plan, const std::function<Measurement()>& measure_codec) {
  plan.on_start(trial.codec);

  try {
    const std::string result = os::run_isolated([&] {
      os::restart_time_limit(plan.limit_seconds);
      const Measurement measurement = measure_codec();
      return std::string{reinterpret_cast<const char*>(&measurement), sizeof measurement};
    });
    std::memcpy(&trial.measurement, result.data(), std::min(result.size(), sizeof trial.measurement));
  } catch (const Error& error) {
    trial.outcome = error.code() == ErrorCode::unsupported ? TrialOutcome::declined : TrialOutcome::failed;
    trial.cause = full_message(error);
  }
  return trial;
}

}  // namespace

std::vector<Trial> run_trials(const std::vector<TrialChain>& chains, const TrialPlan& plan, ByteView sample) {
  std::vector<Trial> trials;
  if (sample.empty()) {
    return trials;
  }

  trials.reserve(chains.size() + 1);
  for (const TrialChain& chain : chains) {
    trials.push_back(attempt({.codec = chain.name}, plan, [&] { return measure_chain(chain, sample, plan); }));
  }
  trials.push_back(
      attempt({.codec = "deflate", .is_reference = true}, plan, [&] { return measure_deflate(sample, plan); }));

  std::stable_sort(trials.begin(), trials.end(), [](const Trial& left, const Trial& right) {
    return std::pair{left.outcome, left.measurement.coded_bytes} <
           std::pair{right.outcome, right.measurement.coded_bytes};
  });
  return trials;
}

std::vector<Trial> run_trials(const std::vector<Codec>& codecs, const TrialPlan& plan, ByteView sample) {
  std::vector<TrialChain> chains(codecs.size());
  std::ranges::transform(codecs, chains.begin(), TrialChain::of);
  return run_trials(chains, plan, sample);
}

}  // namespace coffret::cli
