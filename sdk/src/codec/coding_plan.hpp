// CodingPlan says which codecs a writer uses, with which options. It is worked out and checked once, and all the
// workers share it.
#pragma once

#include <coffret/codec.hpp>
#include <coffret/codec_registry.hpp>

#include <optional>
#include <string_view>
#include <vector>

namespace coffret::codec {

inline constexpr std::uint32_t first_dictionary_number = 1;

struct PlannedCodec {
  Codec codec;
  CoderOptions options;
};

struct CodingPlan {
  /// The positions in `codecs` when the plan is automatic.
  enum Candidate { runs, entropy, general };

  bool is_automatic = false;
  std::vector<PlannedCodec> codecs;                           ///< else the chain, which is empty for `stored`
  std::uint32_t dictionary_number = first_dictionary_number;  ///< a plan has one dictionary at most

  /// Throws if a codec is missing, or the dictionary is for none of them.
  static CodingPlan for_blocks(std::string_view spec, int level, const std::optional<Dictionary>& dictionary,
                               const CodecRegistry& registry);

  /// Throws if a codec refuses to code blocks with its options, so that it does so before anything is written.
  void check_options() const;

  /// zstd, or stored if the registry lacks it.
  static CodingPlan for_metadata(int level, const CodecRegistry& registry);
};

}  // namespace coffret::codec
