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

/// Positions in a plan's codecs, in the order of their use. It is empty for `stored`.
using Chain = std::vector<std::size_t>;

/// A chain that may be chosen for a block.
struct Candidate {
  Chain chain;
  unsigned handicap_permille = 0;  ///< on samples, its size counts as this much larger
};

/// A position in a plan's kinds.
using KindNumber = std::size_t;

/// A kind of content, such as text, and the chains that compete for its blocks.
struct ContentKind {
  std::string name{};                  ///< empty if the plan is not automatic
  std::optional<std::size_t> rater{};  ///< the position of the codec that recognises it
  std::vector<Candidate> candidates{};
  std::uint64_t max_block_bytes = 0;  ///< past which a block gains too little; 0 if there is no such size
  unsigned weight = 1;                ///< of its bytes, in deciding the kind of mixed content
};

struct CodingPlan {
  /// The first positions in `codecs` when the plan is automatic.
  enum BaselineCodec { runs, entropy, general };

  /// The first positions in `kinds`. Every plan has the first.
  enum BasicKind : KindNumber { other, compressed };

  bool is_automatic = false;
  std::vector<PlannedCodec> codecs;  ///< unless the plan is automatic, this is the chain
  std::vector<ContentKind> kinds;
  std::uint32_t dictionary_number = first_dictionary_number;  ///< a plan has one dictionary at most

  /// Candidates compete on samples of a block, of at least this size. The best then codes the block. So do those that
  /// came close, as long as the bytes that they code add up to no more than `max_final_bytes`.
  std::size_t min_sample_bytes = std::size_t{32} << 10;
  std::size_t max_final_bytes = 0;

  /// If set, it takes the place of slow candidates that gain nothing on the samples. It still finds distant repeats.
  std::optional<std::size_t> quick_codec;

  /// With `auto`, it has the baseline codecs and one kind; auto_plan.hpp adds the rest. Throws if a codec is missing,
  /// or the dictionary is for none of them.
  static CodingPlan for_blocks(std::string_view spec, int level, const std::optional<Dictionary>& dictionary,
                               const CodecRegistry& registry);

  /// Throws if a codec refuses to code blocks with its options, so that it does so before anything is written.
  void check_options() const;

  /// zstd, or stored if the registry lacks it.
  static CodingPlan for_metadata(int level, const CodecRegistry& registry);
};

/// Like parse_codec_chain, but it also checks what a payload can hold.
std::vector<CodecSpec> parse_checked_chain(std::string_view spec);

/// Whether it is `auto` or `stored`, which name no codec.
bool is_keyword(const CodecSpec& spec);

}  // namespace coffret::codec
