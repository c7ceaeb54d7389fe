// ChainRunner passes bytes through a chain of a plan's codecs. It keeps its coders and buffers from one run to the
// next.
#pragma once

#include "base/buffer.hpp"
#include "codec/coding_plan.hpp"

#include <optional>
#include <vector>

namespace coffret::codec {

/// One thread at a time. The plan outlives it.
class ChainRunner {
 public:
  explicit ChainRunner(const CodingPlan& plan) : plan_{plan}, stages_(plan.codecs.size()) {}

  /// The last codec's output, which is valid until the next run. Empty if a codec declines the input, or makes more of
  /// it than a payload holds.
  std::optional<ByteView> run(const Chain& chain, ByteView input);

  /// What the codec at this position made in the last run.
  ByteView output_of(std::size_t position) const { return stages_[position].output; }

  /// Throws ErrorCode::codec_failed unless the last run, which was of this chain and input, can be undone.
  void check_round_trip(const Chain& chain, ByteView input);

  /// Gives back all its memory.
  void release();

  /// The most that running and checking a chain take, besides the input.
  static std::uint64_t memory_bytes(const CodingPlan& plan, const Chain& chain, std::size_t input_bytes);

 private:
  struct Stage {
    std::optional<Coder> coder;
    std::optional<Coder> checker;
    ByteView output;
  };

  ByteView run_step(std::size_t position, ByteView input, Buffer& room);
  void check_step(std::size_t position, ByteView input);

  const CodingPlan& plan_;
  std::vector<Stage> stages_;
  std::vector<Buffer> rooms_;  // for each step of a chain
  Buffer checked_;
};

}  // namespace coffret::codec
