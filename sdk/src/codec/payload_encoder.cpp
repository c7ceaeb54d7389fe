#include "codec/payload_encoder.hpp"

#include "codec/block_statistics.hpp"
#include "format/checksum.hpp"

#include <algorithm>

namespace coffret::codec {
namespace {

/// A trial takes this share of a block, in a few pieces that are spread over it.
constexpr std::size_t block_bytes_per_sample_byte = 64;
constexpr std::size_t min_sample_pieces = 4;
constexpr std::size_t max_sample_piece_bytes = std::size_t{64} << 10;

/// Samples do not show the repeats that lie far apart, so a candidate that loses by no more than this may still win.
constexpr std::uint64_t close_percent = 10;

/// A slow codec has to save one byte in this many to be worth its time.
constexpr std::size_t least_gain_share = 500;

/// In a smaller block, the few KiB of repeats that a probe can miss would matter.
constexpr std::size_t min_probed_bytes = std::size_t{1} << 20;

/// Most codecs are slower on a block than on its samples, which stay in the CPU's cache.
constexpr double block_slowdown = 1.5;

constexpr std::size_t min_pooled_bytes = std::size_t{3} << 19;

std::uint64_t with_handicap(std::uint64_t size_bytes, const Candidate& candidate) {
  return size_bytes + size_bytes * candidate.handicap_permille / 1000;
}

/// Samples may flatter a filter that suits only a part of the block. And a codec that is meant for smaller blocks than
/// this one would take more memory than was planned.
bool brings_candidates(const ContentKind& lesser, std::size_t input_bytes, const CodingPlan& plan) {
  const bool has_filter = lesser.rater && plan.codecs[*lesser.rater].codec.is_filter();
  return !has_filter && (lesser.max_block_bytes == 0 || input_bytes <= lesser.max_block_bytes);
}

/// The first kind is the main one. A chain that several have comes once, with its highest handicap.
std::vector<Candidate> candidates_for(const std::vector<KindNumber>& kinds, std::size_t input_bytes,
                                      const CodingPlan& plan) {
  std::vector<Candidate> all;
  for (const KindNumber kind : kinds) {
    if (kind != kinds.front() && !brings_candidates(plan.kinds[kind], input_bytes, plan)) {
      continue;
    }

    for (const Candidate& candidate : plan.kinds[kind].candidates) {
      if (const auto known = std::ranges::find(all, candidate.chain, &Candidate::chain); known != all.end()) {
        known->handicap_permille = std::max(known->handicap_permille, candidate.handicap_permille);
      } else {
        all.push_back(candidate);
      }
    }
  }
  return all;
}

/// Whether they differ in their options at most.
bool have_same_codecs(const Chain& left, const Chain& right, const CodingPlan& plan) {
  const auto id_at = [&plan](std::size_t position) { return plan.codecs[position].codec.id(); };
  return std::ranges::equal(left, right, {}, id_at, id_at);
}

ByteView gather_samples(ByteView input, std::size_t min_bytes, Buffer& room) {
  const std::size_t total_bytes = std::max(input.size() / block_bytes_per_sample_byte, min_bytes);
  const std::size_t sample_pieces = std::max(min_sample_pieces, total_bytes / max_sample_piece_bytes);
  const std::size_t piece_bytes = total_bytes / sample_pieces;
  const std::size_t stride = input.size() / sample_pieces;
  const ByteSpan samples = room.reset(piece_bytes * sample_pieces);

  for (std::size_t piece = 0; piece < sample_pieces; ++piece) {
    const ByteView bytes = input.subspan(piece * stride + (stride - piece_bytes) / 2, piece_bytes);
    std::ranges::copy(bytes, samples.subspan(piece * piece_bytes).begin());
  }
  return samples;
}

}  // namespace

CodedPayload PayloadEncoder::encode(ByteView input, const KindTally& tally, WorkEstimate* estimate) {
  const std::vector<KindNumber> kinds = tally.notable_kinds(plan_);
  const std::vector<Candidate> candidates = candidates_for(kinds, input.size(), plan_);

  Best best{std::nullopt, {}, input.size()};
  if (plan_.is_automatic) {
    try_automatically(candidates, input, estimate, best);
  } else {
    try_candidates(candidates, input, estimate, best);
  }

  if (input.size() >= min_large_block_bytes) {
    runner_.release();
  }

  CodedPayload payload = best.payload ? *std::move(best.payload) : payload_of({}, input);
  payload.checksum = format::checksum(payload.bytes);

  // A codec that has won for its own kind names the block, even if most of the bytes are of another.
  const auto has_won = [&](KindNumber kind) { return !best.chain.empty() && plan_.kinds[kind].rater == best.chain[0]; };
  const auto winner = std::ranges::find_if(kinds, has_won);
  payload.kind = plan_.kinds[winner != kinds.end() ? *winner : tally.largest_kind()].name;
  return payload;
}

/// The statistics say whether a simpler codec may beat the candidates. Those are left out only where runs leave them
/// nothing to gain, or where the block has neither common bytes nor repeats.
void PayloadEncoder::try_automatically(const std::vector<Candidate>& candidates, ByteView input, WorkEstimate* estimate,
                                       Best& best) {
  const BlockStatistics statistics = BlockStatistics::of(input);
  const std::uint64_t expected_bytes = statistics.entropy_coded_bytes;
  const bool is_worth_coding = expected_bytes < input.size() - input.size() / 64;

  // That is all that zstd could find in it. Other codecs may find more.
  const bool has_only_general = candidates.size() == 1 && candidates.front().chain == Chain{CodingPlan::general};
  if (has_only_general && !is_worth_coding && input.size() >= min_probed_bytes && !probe_.finds_repeat(input)) {
    return;
  }

  if (statistics.is_nearly_all_runs) {
    attempt({CodingPlan::runs}, input, best);
  }
  if (const bool has_more_to_gain = best.data_bytes > input.size() / 4096; has_more_to_gain) {
    try_candidates(candidates, input, estimate, best);
  }
  if (!statistics.is_nearly_all_runs && expected_bytes < best.data_bytes && is_worth_coding) {
    attempt({CodingPlan::entropy}, input, best);
  }
}

void PayloadEncoder::try_candidates(const std::vector<Candidate>& candidates, ByteView input, WorkEstimate* estimate,
                                    Best& best) {
  const bool needs_samples =
      (candidates.size() > 1 || plan_.quick_codec || estimate != nullptr) && input.size() > 2 * plan_.min_sample_bytes;
  const std::vector<Candidate> finalists = needs_samples ? best_on_samples(candidates, input, estimate) : candidates;
  for (const Candidate& candidate : finalists) {
    attempt(candidate.chain, input, best);
  }

  // A codec may take the samples, and then decline the block or fail to shrink it.
  const auto is_general = [this](const Candidate& candidate) {
    return have_same_codecs(candidate.chain, {CodingPlan::general}, plan_);
  };
  if (!best.payload && plan_.is_automatic && std::ranges::none_of(finalists, is_general)) {
    attempt({CodingPlan::general}, input, best);
  }
}

/// The best, and those that come close if the block is small enough to be coded again. The clock serves only the
/// estimate, so the choice is the same on every machine.
std::vector<Candidate> PayloadEncoder::best_on_samples(const std::vector<Candidate>& candidates, ByteView input,
                                                       WorkEstimate* estimate) {
  struct Result {
    const Candidate* candidate;
    std::uint64_t counted_bytes;
    WorkEstimate::Duration time;
  };

  const ByteView samples = gather_samples(input, plan_.min_sample_bytes, samples_);
  std::vector<Result> results;
  for (const Candidate& candidate : candidates) {
    const WorkEstimate::Clock::time_point start = WorkEstimate::Clock::now();
    const std::optional<ByteView> output = runner_.run(candidate.chain, samples);
    const std::uint64_t size_bytes = std::min(output.value_or(samples).size(), samples.size());
    results.push_back({&candidate, with_handicap(size_bytes, candidate), WorkEstimate::Clock::now() - start});
  }
  std::ranges::stable_sort(results, {}, &Result::counted_bytes);

  if (plan_.quick_codec && results.front().counted_bytes > samples.size() - samples.size() / least_gain_share) {
    return {{{*plan_.quick_codec}}};
  }

  std::vector<Candidate> finalists;
  WorkEstimate::Duration time{};
  const std::uint64_t close_bytes = results.front().counted_bytes * (100 + close_percent) / 100;
  for (const Result& result : results) {
    const bool fits = (finalists.size() + 1) * input.size() <= plan_.max_final_bytes;
    const bool is_variant = std::ranges::any_of(
        finalists, [&](const Candidate& each) { return have_same_codecs(each.chain, result.candidate->chain, plan_); });

    if (finalists.empty() || (fits && !is_variant && result.counted_bytes <= close_bytes)) {
      finalists.push_back(*result.candidate);
      time += result.time;
    }
  }

  if (estimate != nullptr) {
    estimate->start(time * block_slowdown * input.size() / samples.size());
  }
  return finalists;
}

void PayloadEncoder::attempt(const Chain& chain, ByteView input, Best& best) {
  const std::optional<ByteView> output = runner_.run(chain, input);
  if (output && output->size() < best.data_bytes) {
    runner_.check_round_trip(chain, input);
    best.payload.reset();
    best = {payload_of(chain, input), chain, output->size()};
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
