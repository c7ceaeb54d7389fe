#include "codec/coding_plan.hpp"

#include <coffret/error.hpp>

#include "codec/plugin_settings.hpp"
#include "format/codec_ids.hpp"
#include "format/limits.hpp"

#include <fmt/core.h>

#include <numeric>

namespace coffret::codec {
namespace {

Chain whole_chain(const CodingPlan& plan) {
  Chain chain(plan.codecs.size());
  std::iota(chain.begin(), chain.end(), 0);
  return chain;
}

ContentKind only_kind(Chain chain) {
  return {.candidates = {{std::move(chain)}}};
}

void give_dictionary(const Dictionary& dictionary, std::string_view spec, std::vector<PlannedCodec>& chain) {
  for (PlannedCodec& step : chain) {
    if (step.codec.id() == dictionary.codec().id()) {
      // The copy is what a reader will have, and belongs to the very library in use.
      step.options.dictionary = Dictionary::deserialize(step.codec, dictionary.serialize());
      return;
    }
  }

  throw Error{ErrorCode::invalid_argument,
              fmt::format("the dictionary is for the codec \"{}\", not for \"{}\"", dictionary.codec().name(), spec)};
}

}  // namespace

bool is_keyword(const CodecSpec& spec) {
  return spec.name == "auto" || spec.name == "stored";
}

std::vector<CodecSpec> parse_checked_chain(std::string_view spec) {
  std::vector<CodecSpec> chain = parse_codec_chain(spec);
  if (chain.size() > format::max_chain_steps) {
    throw Error{ErrorCode::invalid_argument,
                fmt::format("a chain has at most {} codecs, not {}", format::max_chain_steps, chain.size())};
  }

  for (const CodecSpec& step : chain) {
    if (is_keyword(step) && (chain.size() > 1 || !step.options.empty())) {
      throw Error{ErrorCode::invalid_argument, fmt::format("\"{}\" takes no options and joins no chain", step.name)};
    }
  }
  return chain;
}

CodingPlan CodingPlan::for_blocks(std::string_view spec, int level, const std::optional<Dictionary>& dictionary,
                                  const CodecRegistry& registry) {
  check_level(level);
  std::vector<CodecSpec> chain = parse_checked_chain(spec);

  CodingPlan plan;
  if (chain[0].name == "stored") {
    chain.clear();
  } else if (chain[0].name == "auto" && dictionary) {
    chain[0].name = dictionary->codec().name();
  } else if (chain[0].name == "auto") {
    plan.is_automatic = true;
    chain = {{"rle"}, {"huffman"}, {"zstd"}};
  }

  for (const CodecSpec& step : chain) {
    const std::optional<Codec> shipped = plan.is_automatic ? registry.find_shipped(step.name) : std::nullopt;
    plan.codecs.push_back({shipped ? *shipped : registry.get(step.name), {.options = step.options, .level = level}});
  }

  plan.kinds = {only_kind(plan.is_automatic ? Chain{general} : whole_chain(plan))};
  if (dictionary) {
    give_dictionary(*dictionary, spec, plan.codecs);
  }
  return plan;
}

void CodingPlan::check_options() const {
  for (const PlannedCodec& step : codecs) {
    const Coder trial{step.codec, step.options};
  }
}

CodingPlan CodingPlan::for_metadata(int level, const CodecRegistry& registry) {
  CodingPlan plan;
  if (const std::optional<Codec> zstd = registry.find("zstd"); zstd && format::is_baseline_codec(zstd->id())) {
    plan.codecs.push_back({*zstd, {.level = level}});
  }

  plan.kinds = {only_kind(whole_chain(plan))};
  return plan;
}

}  // namespace coffret::codec
