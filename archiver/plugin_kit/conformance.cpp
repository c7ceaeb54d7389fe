#include "plugin_kit/conformance.hpp"

#include <coffret/codec_registry.hpp>
#include <coffret/error.hpp>

#include "console/quantities.hpp"
#include "console/remedies.hpp"
#include "os/isolation.hpp"
#include "plugin_kit/raw_plugin.hpp"

namespace coffret::cli {
namespace {

/// Returns why the rule does not apply, or nothing if it holds.
std::string run_cases(const Rule& rule, const CheckPlan& plan, CaseProgress& progress) {
  const std::uint64_t first_seed = plan.only_seed.value_or(0);
  const std::uint64_t case_count = plan.only_seed ? 1 : rule.case_count * plan.rounds;

  progress.start_case(first_seed, plan.limit_seconds);
  progress.note("loading the library");
  const Codec codec = load_plugin(plan.library);
  if (rule.is_of_extension && find_raw_extension(codec, std::string{rule.name}.c_str()) == nullptr) {
    return "it does not offer this extension";
  }

  std::optional<Dictionary> dictionary;
  if (rule.dictionary_use != DictionaryUse::none && codec.supports_dictionaries()) {
    dictionary = train_on_records(codec, progress, 150, 4096);
    if (!dictionary) {
      dictionary = train_on_records(codec, progress, 5000, TrainingOptions{}.max_bytes);
    }
  }
  if (rule.dictionary_use == DictionaryUse::needed && !dictionary) {
    return codec.supports_dictionaries() ? "it declines to train on the suite's samples" : "it has no dictionaries";
  }

  for (std::uint64_t seed = first_seed; seed < first_seed + case_count; ++seed) {
    progress.start_case(seed, plan.limit_seconds);
    CheckCase check{codec, dictionary, progress, seed};
    rule.check(check);
  }
  return {};
}

}  // namespace

void require(bool condition, std::string_view otherwise) {
  if (!condition) {
    throw Error{ErrorCode::codec_failed, std::string{otherwise}};
  }
}

std::vector<Rule> all_rules() {
  std::vector<Rule> rules{descriptor_rule()};
  for (const std::vector<Rule>& group : {block_rules(), dictionary_rules(), extension_rules()}) {
    rules.insert(rules.end(), group.begin(), group.end());
  }
  return rules;
}

Verdict check_rule(const Rule& rule, const CheckPlan& plan) {
  CaseProgress progress;
  try {
    const std::string skip_reason = os::run_isolated([&] { return run_cases(rule, plan, progress); });
    return {.outcome = skip_reason.empty() ? RuleOutcome::passed : RuleOutcome::skipped, .cause = skip_reason};
  } catch (const os::TimedOut&) {
    const std::string limit = format_count(plan.limit_seconds, "second", "seconds");
    return {RuleOutcome::failed, "it gave no answer in " + limit, progress.step(), progress.seed()};
  } catch (const Error& error) {
    // Without a step the child never ran, which is no fault of the plugin.
    if (progress.step().empty()) {
      throw;
    }

    return {RuleOutcome::failed, full_message(error), progress.step(), progress.seed()};
  }
}

}  // namespace coffret::cli
