// PayloadEncoder turns plain bytes into a frame's payload: it runs the codecs of a plan, and stores what they cannot
// shrink. It keeps its coders and buffers from one payload to the next.
#pragma once

#include "base/buffer.hpp"
#include "codec/coding_plan.hpp"
#include "format/recipe.hpp"

#include <optional>
#include <vector>

namespace coffret::codec {

struct CodedPayload {
  Bytes bytes;  ///< the recipe, then the data
  std::uint64_t checksum = 0;
  std::uint32_t decoded_bytes = 0;
  std::vector<Codec> codecs;
};

/// One thread at a time. The plan outlives it.
class PayloadEncoder {
 public:
  explicit PayloadEncoder(const CodingPlan& plan) : plan_{plan}, stages_(plan.codecs.size()) {}

  CodedPayload encode(ByteView input);

 private:
  struct Stage {
    std::optional<Coder> coder;
    std::optional<Coder> checker;
    Buffer room;
    ByteView output;
  };

  /// Positions in the plan, in the order of their use.
  using Chain = std::vector<std::size_t>;

  ByteView run(std::size_t position, ByteView input);
  void check_round_trip(std::size_t position, ByteView input);
  Chain run_chain(ByteView input);
  Chain run_best_candidate(ByteView input);

  const CodingPlan& plan_;
  std::vector<Stage> stages_;
  Buffer checked_;
};

}  // namespace coffret::codec
