#include "codec/auto_plan.hpp"

#include <coffret/error.hpp>

#include "format/limits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace coffret::codec {
namespace {

using format::kibibyte;
using format::mebibyte;

/// What one level spends.
struct Effort {
  std::uint64_t block_bytes = 4 * mebibyte;
  std::uint64_t text_block_bytes = 0;  ///< if that is less

  // As in CodingPlan.
  std::size_t min_sample_bytes = 32 * kibibyte;
  std::size_t max_final_bytes = 0;

  /// These compete for any content, alone or behind a filter. If none is installed, the level's zstd stands in.
  std::array<std::string_view, 3> compressors{};

  /// Whether `bwt` competes for text, and for content of no known kind.
  bool sorts_text = false;
  bool sorts_other = false;
};

constexpr Effort effort_at(int level) {
  switch (level) {
    case 6:
      return {.block_bytes = 128 * mebibyte,
              .min_sample_bytes = 128 * kibibyte,
              .max_final_bytes = mebibyte,
              .compressors = {"zstd:level=9,long=27"}};
    case 7:
      return {.block_bytes = 256 * mebibyte,
              .text_block_bytes = 32 * mebibyte,
              .min_sample_bytes = 256 * kibibyte,
              .max_final_bytes = 4 * mebibyte,
              .compressors = {"zstd:level=12,long=28"},
              .sorts_text = true};
    case 8:
      return {.block_bytes = 256 * mebibyte,
              .text_block_bytes = 64 * mebibyte,
              .min_sample_bytes = 256 * kibibyte,
              .max_final_bytes = 16 * mebibyte,
              .compressors = {"zstd:level=16,long=28"},
              .sorts_text = true,
              .sorts_other = true};
    case 9:
      // The second setting suits text, and the third content in units of four bytes, such as ARM64 code.
      return {.block_bytes = 256 * mebibyte,
              .min_sample_bytes = 512 * kibibyte,
              .max_final_bytes = 48 * mebibyte,
              .compressors = {"xz:window=28", "xz:window=28,lc=4,pb=0", "xz:window=28,lc=2,lp=2"},
              .sorts_text = true,
              .sorts_other = true};
    default:
      return {};
  }
}

/// Repeats that lie further apart than this in compressed data are mostly whole chunks, which are shared anyway.
constexpr std::uint64_t compressed_block_bytes = 32 * mebibyte;

struct ShippedFilter {
  std::string_view name;
  unsigned handicap_permille;
  unsigned unfiltered_handicap_permille;
  unsigned weight;
};

/// The filters for code gain more on a block than on its samples. `delta` gains less, since it spoils distant repeats.
/// A program is mostly tables and strings, and its code still decides how to treat it.
constexpr std::array<ShippedFilter, 3> shipped_filters{{{"x86", 0, 50, 6}, {"arm64", 0, 50, 6}, {"delta", 60, 0, 1}}};

Chain joined(Chain first, const Chain& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

class PlanMaker {
 public:
  PlanMaker(CodingPlan& plan, int level, const CodecRegistry& registry)
      : plan_{plan}, level_{level}, effort_{effort_at(level)}, registry_{registry} {
    for (const std::string_view spec : effort_.compressors) {
      if (const std::optional<std::size_t> compressor = spec.empty() ? std::nullopt : add_shipped(spec)) {
        compressors_.push_back({*compressor});
      }
    }
    if (compressors_.empty()) {
      compressors_.push_back({CodingPlan::general});
    }
  }

  void make(std::span<const std::string> tried) {
    const std::optional<std::size_t> sorter = add_shipped("bwt");
    plan_.min_sample_bytes = effort_.min_sample_bytes;
    plan_.max_final_bytes = effort_.max_final_bytes;
    plan_.kinds = {
        {.name = "other", .candidates = with_compressors({})},
        {.name = "compressed", .candidates = with_compressors({}), .max_block_bytes = compressed_block_bytes}};
    plan_.quick_codec = effort_.sorts_text ? add_shipped("zstd:level=3,long=28") : std::nullopt;
    if (sorter && effort_.sorts_other) {
      plan_.kinds[CodingPlan::other].candidates.push_back({{*sorter}});
    }

    // A tried codec comes first, and so wins a tie with a shipped one.
    std::vector<Candidate> for_every_kind;
    for (const std::string& spec : tried) {
      enter_tried(spec, for_every_kind);
    }

    if (sorter && has_kind(*sorter)) {
      add_kind(*sorter, effort_.sorts_text ? std::vector<Candidate>{{{*sorter}}} : std::vector<Candidate>{}, 0);
      plan_.kinds.back().max_block_bytes = effort_.text_block_bytes;
    }
    for (const auto& [name, handicap_permille, unfiltered_handicap_permille, weight] : shipped_filters) {
      if (const std::optional<std::size_t> filter = add_shipped(name); filter && has_kind(*filter)) {
        add_kind(*filter, with_compressors({*filter}, handicap_permille), unfiltered_handicap_permille);
        plan_.kinds.back().weight = weight;
      }
    }

    for (ContentKind& kind : plan_.kinds) {
      kind.candidates.insert(kind.candidates.end(), for_every_kind.begin(), for_every_kind.end());
    }
  }

 private:
  std::size_t add(const Codec& codec, CodecOptionValues options) {
    plan_.codecs.push_back({codec, {.options = std::move(options), .level = level_}});
    return plan_.codecs.size() - 1;
  }

  /// Empty if it is not installed, or is of an earlier release and lacks an option.
  std::optional<std::size_t> add_shipped(std::string_view text) {
    const CodecSpec spec = parse_codec_chain(text).front();
    const std::optional<Codec> codec = registry_.find_shipped(spec.name);
    if (!codec) {
      return std::nullopt;
    }

    const std::vector<CodecOption> offered = codec->options();
    const auto is_offered = [&offered](const auto& option) {
      return std::ranges::count(offered, option.first, &CodecOption::name) > 0;
    };
    return std::ranges::all_of(spec.options, is_offered) ? std::optional{add(*codec, spec.options)} : std::nullopt;
  }

  bool has_kind(std::size_t position) const { return !plan_.codecs[position].codec.kind().empty(); }

  std::vector<Candidate> with_compressors(const Chain& filters, unsigned handicap_permille = 0) const {
    std::vector<Candidate> candidates;
    candidates.reserve(compressors_.size());
    for (const Chain& compressor : compressors_) {
      candidates.push_back({joined(filters, compressor), handicap_permille});
    }
    return candidates;
  }

  /// The level's own compressors compete with `candidates`, under this handicap.
  void add_kind(std::size_t rater, std::vector<Candidate> candidates, unsigned handicap_permille) {
    const std::vector<Candidate> plain = with_compressors({}, handicap_permille);
    candidates.insert(candidates.end(), plain.begin(), plain.end());
    plan_.kinds.push_back({std::string{plan_.codecs[rater].codec.kind()}, rater, std::move(candidates)});
  }

  void enter_tried(const std::string& text, std::vector<Candidate>& for_every_kind) {
    Chain chain;
    for (const CodecSpec& spec : parse_checked_chain(text)) {
      if (is_keyword(spec)) {
        throw Error{ErrorCode::invalid_argument, fmt::format("\"{}\" is no codec, so it cannot be tried", spec.name)};
      }
      chain.push_back(add(registry_.get(spec.name), spec.options));
    }

    // A lone codec that tells nothing of itself may be a filter or a compressor, so it is tried as both.
    const bool ends_with_filter = plan_.codecs[chain.back()].codec.is_filter();
    const bool may_be_filter = ends_with_filter || (chain.size() == 1 && !has_kind(chain.front()));
    const bool has_room = chain.size() < format::max_chain_steps;

    std::vector<Candidate> candidates = may_be_filter && has_room ? with_compressors(chain) : std::vector<Candidate>{};
    if (!ends_with_filter || !has_room) {
      candidates.insert(candidates.begin(), {chain});
    }

    if (has_kind(chain.front())) {
      add_kind(chain.front(), std::move(candidates), 0);
    } else {
      for_every_kind.insert(for_every_kind.end(), candidates.begin(), candidates.end());
    }
  }

  CodingPlan& plan_;
  int level_;
  Effort effort_;
  const CodecRegistry& registry_;
  std::vector<Chain> compressors_;
};

}  // namespace

std::uint64_t auto_block_bytes(int level) {
  return effort_at(level).block_bytes;
}

void enter_candidates(CodingPlan& plan, int level, std::span<const std::string> tried, const CodecRegistry& registry) {
  PlanMaker{plan, level, registry}.make(tried);
}

}  // namespace coffret::codec
