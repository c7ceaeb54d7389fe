#include "codec/payload_encoder.hpp"

#include "codec/block_statistics.hpp"
#include "format/checksum.hpp"

#include <algorithm>
#include <limits>

namespace coffret::codec {
namespace {

/// A trial takes this share of a block, in a few pieces that are spread over it.
constexpr std::size_t block_bytes_per_sample_byte = 64;
constexpr std::size_t sample_pieces = 4;

/// Most codecs are slower on a block than on its samples, which stay in the CPU's cache.
constexpr double block_slowdown = 1.5;

constexpr std::size_t min_pooled_bytes = std::size_t{3} << 19;

std::uint64_t with_handicap(std::uint64_t size_bytes, const Candidate& candidate) {
  return size_bytes + size_bytes * candidate.handicap_permille / 1000;
}

ByteView gather_samples(ByteView input, std::size_t min_bytes, Buffer& room) {
  const std::size_t piece_bytes = std::max(input.size() / block_bytes_per_sample_byte, min_bytes) / sample_pieces;
  const std::size_t stride = input.size() / sample_pieces;
  const ByteSpan samples = room.reset(piece_bytes * sample_pieces);

  for (std::size_t piece = 0; piece < sample_pieces; ++piece) {
    const ByteView bytes = input.subspan(piece * stride + (stride - piece_bytes) / 2, piece_bytes);
    std::ranges::copy(bytes, samples.subspan(piece * piece_bytes).begin());
  }
  return samples;
}

}  // namespace

CodedPayload PayloadEncoder::encode(ByteView input, KindNumber kind, WorkEstimate* estimate) {
  const bool is_large = input.size() >= min_large_block_bytes;
  const std::vector<Candidate>& candidates = plan_.kinds[kind].candidates;

  Best best{std::nullopt, std::numeric_limits<std::uint64_t>::max()};
  if (plan_.is_automatic) {
    try_automatically(candidates, input, is_large ? estimate : nullptr, best);
  } else {
    try_candidates(candidates, input, is_large ? estimate : nullptr, best);
  }

  if (is_large) {
    runner_.release();
  }

  CodedPayload payload = best.payload ? *std::move(best.payload) : payload_of({}, input);
  payload.checksum = format::checksum(payload.bytes);
  payload.kind = plan_.kinds[kind].name;
  return payload;
}

/// No sample shows repeats that lie far apart, and zstd passes quickly over what it cannot shrink. So the candidates
/// are left out only where runs leave them nothing to gain, and the statistics say whether a simpler codec may beat
/// them.
void PayloadEncoder::try_automatically(const std::vector<Candidate>& candidates, ByteView input, WorkEstimate* estimate,
                                       Best& best) {
  const BlockStatistics statistics = BlockStatistics::of(input);
  if (statistics.is_nearly_all_runs) {
    attempt({{CodingPlan::runs}}, input, best);
  }
  if (const bool has_more_to_gain = best.counted_bytes > input.size() / 4096; has_more_to_gain) {
    try_candidates(candidates, input, estimate, best);
  }

  const std::uint64_t expected_bytes = statistics.entropy_coded_bytes;
  const bool is_worth_coding = expected_bytes < input.size() - input.size() / 64;
  if (!statistics.is_nearly_all_runs && expected_bytes < best.counted_bytes && is_worth_coding) {
    attempt({{CodingPlan::entropy}}, input, best);
  }
}

void PayloadEncoder::try_candidates(const std::vector<Candidate>& candidates, ByteView input, WorkEstimate* estimate,
                                    Best& best) {
  const bool needs_samples = candidates.size() > 1 || estimate != nullptr;
  if (!needs_samples || input.size() <= plan_.max_whole_trial_bytes) {
    for (const Candidate& candidate : candidates) {
      attempt(candidate, input, best);
    }
    return;
  }

  const Candidate& chosen = best_on_samples(candidates, input, estimate);
  attempt(chosen, input, best);

  // A codec may take the samples, and then decline the block or fail to shrink it.
  const auto id_at = [this](std::size_t position) { return plan_.codecs[position].codec.id(); };
  if (!best.payload && plan_.is_automatic && id_at(chosen.chain.front()) != id_at(CodingPlan::general)) {
    attempt({{CodingPlan::general}}, input, best);
  }
}

/// The clock serves only the estimate, so the choice is the same on every machine.
const Candidate& PayloadEncoder::best_on_samples(const std::vector<Candidate>& candidates, ByteView input,
                                                 WorkEstimate* estimate) {
  const ByteView samples = gather_samples(input, plan_.max_whole_trial_bytes / 2, samples_);
  const Candidate* best = &candidates.front();
  std::uint64_t best_bytes = std::numeric_limits<std::uint64_t>::max();
  WorkEstimate::Duration best_time{};

  for (const Candidate& candidate : candidates) {
    const WorkEstimate::Clock::time_point start = WorkEstimate::Clock::now();
    const std::optional<ByteView> output = runner_.run(candidate.chain, samples);

    if (output && with_handicap(output->size(), candidate) < best_bytes) {
      best = &candidate;
      best_bytes = with_handicap(output->size(), candidate);
      best_time = WorkEstimate::Clock::now() - start;
    }
  }

  if (estimate != nullptr) {
    estimate->start(best_time * block_slowdown * input.size() / samples.size());
  }
  return *best;
}

void PayloadEncoder::attempt(const Candidate& candidate, ByteView input, Best& best) {
  const std::optional<ByteView> output = runner_.run(candidate.chain, input);
  if (output && output->size() < input.size() && with_handicap(output->size(), candidate) < best.counted_bytes) {
    runner_.check_round_trip(candidate.chain, input);
    best.payload.reset();
    best = {payload_of(candidate.chain, input), with_handicap(output->size(), candidate)};
  }
}

/// The chain has just run on the input.
CodedPayload PayloadEncoder::payload_of(const Chain& chain, ByteView input) const {
  CodedPayload payload{.decoded_bytes = static_cast<std::uint32_t>(input.size())};
  format::Recipe recipe{.decoded_checksum = format::checksum(input)};
  ByteView data = input;

  for (const std::size_t position : chain) {
    const PlannedCodec& planned = plan_.codecs[position];
    data = runner_.output_of(position);
    payload.codecs.push_back(planned.codec);
    recipe.steps.push_back({planned.codec.id(), planned.codec.revision(),
                            planned.options.dictionary ? plan_.dictionary_number : 0, data.size()});
  }

  format::ByteWriter out;
  recipe.write(out);

  // Stored blocks are of one size, and fresh memory for each would cost as much as all the rest.
  const std::size_t size_bytes = out.view().size() + data.size();
  const bool is_stored_block = chain.empty() && size_bytes >= min_pooled_bytes && size_bytes < min_large_block_bytes;
  const auto buffer = is_stored_block ? for_stored_.lend(size_bytes) : std::make_shared<Buffer>(size_bytes);

  std::copy(data.begin(), data.end(), std::ranges::copy(out.view(), buffer->span().data()).out);
  payload.bytes = buffer->view();
  payload.buffer = buffer;
  return payload;
}

std::uint64_t PayloadEncoder::memory_bytes(const CodingPlan& plan, KindNumber kind, std::size_t input_bytes) {
  std::uint64_t most_bytes = 0;
  for (const Candidate& candidate : plan.kinds[kind].candidates) {
    most_bytes = std::max(most_bytes, ChainRunner::memory_bytes(plan, candidate.chain, input_bytes));
  }
  return most_bytes + input_bytes;
}

}  // namespace coffret::codec
