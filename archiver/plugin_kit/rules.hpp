// The conformance suite: what a plugin must do, rule by rule.
#pragma once

#include <coffret/codec.hpp>

#include "plugin_kit/case_progress.hpp"
#include "plugin_kit/data_generator.hpp"

namespace coffret::cli {

/// The size of an archive's blocks at the default level.
inline constexpr std::size_t full_block_bytes = std::size_t{4} << 20;

/// One attempt at a rule. All that it does follows from its seed.
struct CheckCase {
  const Codec& codec;
  const std::optional<Dictionary>& dictionary;  ///< a trained one, if the rule wants it and the codec can make it
  CaseProgress& progress;
  std::uint64_t seed;
  DataGenerator data{seed};
};

enum class DictionaryUse { none, if_any, needed };

struct Rule {
  std::string_view name;
  std::string_view statement;
  std::uint64_t case_count;  ///< a round tries this many seeds
  DictionaryUse dictionary_use;

  /// Throws an Error if the rule is broken.
  void (*check)(CheckCase&);

  bool is_of_extension = false;  ///< it then has the extension's name, and applies only to a codec that offers it
};

Rule descriptor_rule();
std::vector<Rule> block_rules();
std::vector<Rule> dictionary_rules();
std::vector<Rule> extension_rules();

/// The first of `extension_rules`.
Rule streaming_rule();

/// Throws an Error with this text unless the condition holds.
void require(bool condition, std::string_view otherwise);

/// From made-up records. Nothing if the codec answers UNSUPPORTED.
std::optional<Dictionary> train_on_records(const Codec& codec, CaseProgress& progress, std::size_t record_count,
                                           std::size_t max_bytes);

}  // namespace coffret::cli
