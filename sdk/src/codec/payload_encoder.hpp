// PayloadEncoder turns plain bytes into a frame's payload. It chooses among the chains that a plan has for their kind,
// and stores what none can shrink.
#pragma once

#include "base/buffer_pool.hpp"
#include "base/work_estimate.hpp"
#include "codec/chain_runner.hpp"
#include "codec/kind_tally.hpp"
#include "codec/repeat_probe.hpp"
#include "format/recipe.hpp"

#include <optional>
#include <vector>

namespace coffret::codec {

struct CodedPayload {
  ByteView bytes{};                        ///< the recipe, then the data
  std::shared_ptr<const Buffer> buffer{};  ///< that has them
  std::uint64_t checksum = 0;
  std::uint32_t decoded_bytes = 0;
  std::vector<Codec> codecs;
  std::string_view kind{};  ///< its name in the plan
};

/// One thread at a time. The plan outlives it.
class PayloadEncoder {
 public:
  /// From this size, a block takes enough memory to give that back at once.
  static constexpr std::size_t min_large_block_bytes = std::size_t{8} << 20;

  explicit PayloadEncoder(const CodingPlan& plan) : plan_{plan}, runner_{plan} {}

  /// The candidates of all the notable kinds in `tally` compete. `estimate`, if given, is started
  /// with the time that the block is likely to take.
  CodedPayload encode(ByteView input, const KindTally& tally = {}, WorkEstimate* estimate = nullptr);

  /// The most that `encode` takes, with the payload but without the input.
  static std::uint64_t memory_bytes(const CodingPlan& plan, KindNumber kind, std::size_t input_bytes);

 private:
  /// The smallest payload so far.
  struct Best {
    std::optional<CodedPayload> payload;
    Chain chain;
    std::size_t data_bytes;
  };

  void try_automatically(const std::vector<Candidate>& candidates, ByteView input, WorkEstimate* estimate, Best& best);
  void try_candidates(const std::vector<Candidate>& candidates, ByteView input, WorkEstimate* estimate, Best& best);
  std::vector<Candidate> best_on_samples(const std::vector<Candidate>& candidates, ByteView input,
                                         WorkEstimate* estimate);
  void attempt(const Chain& chain, ByteView input, Best& best);
  CodedPayload payload_of(const Chain& chain, ByteView input) const;

  const CodingPlan& plan_;
  ChainRunner runner_;
  RepeatProbe probe_;
  Buffer samples_;
  SharedBufferPool for_stored_{4};  // the blocks of a stretch come back together
};

}  // namespace coffret::codec
