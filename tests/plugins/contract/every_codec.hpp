// The fixture that runs a test once for each plugin library of the build, and the checks that those tests share.
#pragma once

#include <coffret/codec_registry.hpp>

#include "plugins/contract/guarded_buffer.hpp"

#include <gtest/gtest.h>

namespace coffret::test {

CodecRegistry built_libraries();

class EveryCodec : public testing::TestWithParam<const char*> {
 protected:
  const Codec codec = built_libraries().get(GetParam());
};

/// An encoder and a decoder for each CPU level of this machine. All of their buffers lie against guard pages.
class CodersAtEveryLevel {
 public:
  /// The decoders get only the dictionary of `options`.
  explicit CodersAtEveryLevel(const Codec& codec, const CoderOptions& options = {});

  /// Every level must write the same bytes, within the bound, and get `input` back from them.
  testing::AssertionResult round_trips(const Bytes& input);

  /// Every level must reject `coded` as damaged, or every level must decode it to the same bytes.
  testing::AssertionResult agree_on(const Bytes& coded, std::size_t decoded_bytes);

  bool all_reject(const Bytes& coded, std::size_t decoded_bytes);

  Bytes encode(const Bytes& input) { return encoders_.back().encode(input); }

 private:
  /// One result for each level and guarded end; empty where the block was rejected.
  std::vector<std::optional<Bytes>> decode_everywhere(const Bytes& coded, std::size_t decoded_bytes);

  std::vector<Coder> encoders_;
  std::vector<Coder> decoders_;
};

/// Changes one to three bytes, favouring the start, where headers are.
Bytes with_wrong_bytes(Bytes bytes, std::uint64_t seed);

}  // namespace coffret::test
