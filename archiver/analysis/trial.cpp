#include "analysis/trial.hpp"

#include <coffret/error.hpp>
#include <coffret/writer.hpp>

#include "analysis/deflate.hpp"
#include "console/remedies.hpp"
#include "os/isolation.hpp"

#include <algorithm>
#include <chrono>
#include <cstring>

namespace coffret::cli {
namespace {

/// The quickest of several runs, since a short one mostly shows cold caches. A long one runs once.
double seconds_for(const std::function<void()>& step) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds patience{10};
  constexpr int max_runs = 10;

  const Clock::time_point deadline = Clock::now() + patience;
  Clock::duration quickest = Clock::duration::max();

  for (int run = 0; run == 0 || (run < max_runs && Clock::now() < deadline); ++run) {
    const Clock::time_point start = Clock::now();
    step();
    quickest = std::min(quickest, Clock::now() - start);
  }
  return std::chrono::duration<double>{std::max(quickest, Clock::duration{1})}.count();
}

/// Codes in an archive's blocks. The decoder is a second coder, as it is when an archive is read.
template <class AnyCoder>
Measurement measure(AnyCoder&& encoder, AnyCoder&& decoder, ByteView sample, unsigned limit_seconds) {
  const std::size_t block_bytes = WriterOptions{}.block_bytes;
  std::uint64_t coded_bytes = 0;
  double encode_seconds = 0;
  double decode_seconds = 0;

  for (std::size_t offset = 0; offset < sample.size(); offset += block_bytes) {
    const ByteView block = sample.subspan(offset, std::min(block_bytes, sample.size() - offset));
    Bytes room(encoder.bound(block.size()));
    Bytes decoded(block.size());
    ByteView coded;

    os::restart_time_limit(limit_seconds);
    encode_seconds += seconds_for([&] { coded = ByteView{room}.first(encoder.encode(block, room)); });
    decode_seconds += seconds_for([&] { decoder.decode(coded, decoded); });
    coded_bytes += coded.size();

    if (view_as_text(decoded) != view_as_text(block)) {
      throw Error{ErrorCode::codec_failed, "what it decodes is not what it encoded"};
    }
  }

  const auto sample_bytes = static_cast<double>(sample.size());
  return {coded_bytes, sample_bytes / encode_seconds, sample_bytes / decode_seconds};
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

std::vector<Trial> run_trials(const std::vector<Codec>& codecs, const TrialPlan& plan, ByteView sample) {
  std::vector<Trial> trials;
  if (sample.empty()) {
    return trials;
  }

  trials.reserve(codecs.size() + 1);
  for (const Codec& codec : codecs) {
    trials.push_back(attempt({.codec = std::string{codec.name()}}, plan, [&] {
      return measure(Coder{codec, {.level = plan.level}}, Coder{codec}, sample, plan.limit_seconds);
    }));
  }
  trials.push_back(attempt({.codec = "deflate", .is_reference = true}, plan,
                           [&] { return measure(DeflateCoder{}, DeflateCoder{}, sample, plan.limit_seconds); }));

  std::stable_sort(trials.begin(), trials.end(), [](const Trial& left, const Trial& right) {
    return std::pair{left.outcome, left.measurement.coded_bytes} <
           std::pair{right.outcome, right.measurement.coded_bytes};
  });
  return trials;
}

}  // namespace coffret::cli
