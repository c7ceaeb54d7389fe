// A coder that puts every buffer against a guard page, so that a plugin which reads or writes past one crashes at once.
#pragma once

#include "plugin_kit/guarded_buffer.hpp"
#include "plugin_kit/rules.hpp"

namespace coffret::cli {

/// One context. It notes each call in the case's progress.
class GuardedCoder {
 public:
  GuardedCoder(const CheckCase& check, const CoderOptions& options);

  std::size_t bound(std::size_t input_bytes) const;

  /// Into exactly as much room as the bound asks for.
  Bytes encode(ByteView input, GuardedEnd end = GuardedEnd::back);

  /// Nothing if the answer is OUTPUT_FULL.
  std::optional<Bytes> encode_within(ByteView input, std::size_t capacity_bytes, GuardedEnd end);

  /// Nothing if the answer is CORRUPT.
  std::optional<Bytes> decode(ByteView coded, std::size_t decoded_bytes, GuardedEnd end);

 private:
  CaseProgress& progress_;
  std::string settings_;
  Coder coder_;
};

/// An encoder and a decoder for each CPU level of this machine. The decoders get only the dictionary of `options`.
class CodersAtEveryLevel {
 public:
  explicit CodersAtEveryLevel(const CheckCase& check, const CoderOptions& options = {});

  Bytes encode(ByteView input) { return encoders_.back().encode(input); }

  /// Every level must reject `coded`, which gives nothing, or every level must decode it to the same bytes.
  std::optional<Bytes> decode(ByteView coded, std::size_t decoded_bytes);

  /// Every level must write the same bytes, and get `input` back from them.
  void round_trip(const Bytes& input);

 private:
  std::vector<GuardedEnd> ends_to_guard(std::size_t size_bytes);

  std::vector<GuardedCoder> encoders_;
  std::vector<GuardedCoder> decoders_;
  std::uint64_t turn_;
};

}  // namespace coffret::cli
