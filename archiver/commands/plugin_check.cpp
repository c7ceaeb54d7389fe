#include <coffret/text.hpp>

#include "commands/commands.hpp"
#include "console/console.hpp"
#include "console/json_line.hpp"
#include "console/quantities.hpp"
#include "os/files.hpp"
#include "parsing/arguments.hpp"
#include "plugin_kit/conformance.hpp"

#include <fmt/core.h>

namespace coffret::cli {
namespace {

constexpr unsigned default_case_seconds = 30;

std::vector<Rule> chosen_rules(const Arguments& arguments) {
  const std::optional<std::string> wanted = arguments.text("rule");
  if (!wanted) {
    return all_rules();
  }

  std::string names;
  for (const Rule& rule : all_rules()) {
    if (rule.name == *wanted) {
      return {rule};
    }
    names += fmt::format("{}{}", names.empty() ? "" : ", ", rule.name);
  }
  throw UsageError{fmt::format("there is no rule \"{}\"; there are {}", printable(*wanted), names)};
}

CheckPlan check_plan(const Arguments& arguments) {
  arguments.allow_one_of({"seed", "rounds"});
  CheckPlan plan{.library = arguments.operands().front(),
                 .only_seed = arguments.number("seed", 0, std::numeric_limits<unsigned>::max()),
                 .rounds = arguments.number("rounds", 1, 1'000'000).value_or(1),
                 .limit_seconds = arguments.number("time-limit", 0, 86'400).value_or(default_case_seconds)};

  // Neither of these is the plugin's fault, so they must not come up in the middle of a rule.
  cpu_level();
  os::check_readable(plan.library);
  return plan;
}

std::string replay_command(const Rule& rule, const Verdict& verdict, const CheckPlan& plan) {
  std::string word = printable(plan.library.string());
  if (word.find_first_of(" !\"#$&'()*;<>?[]`{|}~") != std::string::npos) {
    for (std::size_t at = 0; (at = word.find('\'', at)) != std::string::npos; at += 4) {
      word.replace(at, 1, "'\\''");
    }
    word = "'" + word + "'";
  }

  const std::string limit =
      plan.limit_seconds == default_case_seconds ? "" : fmt::format(" --time-limit {}", plan.limit_seconds);
  return fmt::format("coffret plugin check {} --rule {} --seed {}{}", word, rule.name, verdict.seed, limit);
}

std::string verdict_text(const Rule& rule, const Verdict& verdict, const CheckPlan& plan) {
  if (verdict.outcome == RuleOutcome::passed) {
    return fmt::format("ok       {:<19} {}\n", rule.name, rule.statement);
  }
  if (verdict.outcome == RuleOutcome::skipped) {
    return fmt::format("skipped  {:<19} {}\n", rule.name, verdict.cause);
  }
  return fmt::format("FAILED   {:<19} {}\n  fault:     {}\n  last step: {}\n  replay:    {}\n", rule.name,
                     rule.statement, verdict.cause, verdict.step, replay_command(rule, verdict, plan));
}

std::string verdict_json(const Rule& rule, const Verdict& verdict) {
  JsonLine json;
  json.text("rule", rule.name);

  if (verdict.outcome == RuleOutcome::passed) {
    json.text("outcome", "passed");
  } else if (verdict.outcome == RuleOutcome::skipped) {
    json.text("outcome", "skipped").text("cause", verdict.cause);
  } else {
    json.text("outcome", "failed").text("cause", verdict.cause).text("step", verdict.step).number("seed", verdict.seed);
  }
  return json.line();
}

void run_plugin_check(const Arguments& arguments, Console& console) {
  const std::vector<Rule> rules = chosen_rules(arguments);
  const CheckPlan plan = check_plan(arguments);

  std::uint64_t broken_count = 0;
  for (const Rule& rule : rules) {
    const Verdict verdict = check_rule(rule, plan);
    console.print(arguments.has("json") ? verdict_json(rule, verdict) : verdict_text(rule, verdict, plan));
    console.flush();

    if (verdict.outcome == RuleOutcome::failed) {
      ++broken_count;

      // Every other rule would only repeat this one's fault.
      if (rule.name == descriptor_rule().name) {
        break;
      }
    }
  }

  if (broken_count > 0) {
    throw Error{ErrorCode::codec_failed,
                printable(plan.library.string()) + " breaks " + format_count(broken_count, "rule", "rules")};
  }
}

}  // namespace

Command plugin_check_command() {
  return {
      .name = "plugin check",
      .operands = "FILE.so",
      .min_operands = 1,
      .max_operands = 1,
      .summary = "test a codec against the rules for plugins",
      .description =
          "Tries each rule in a process of its own, with buffers that fault on a stray access. A failure names the "
          "rule and a seed that replays it, and gives status 3. The library runs with your rights.",
      .options =
          {
              {"rule", '\0', "NAME", "try only this rule"},
              {"seed", '\0', "N", "try only this case"},
              {"rounds", '\0', "N", "try N times as many cases"},
              {"time-limit", '\0', "SECONDS", "for each case; the default is 30, and 0 sets none"},
              json_option,
          },
      .examples = {"coffret plugin check build/nibbles.so",
                   "coffret plugin check build/nibbles.so --rule corrupt-input --seed 17"},
      .run = run_plugin_check,
  };
}

}  // namespace coffret::cli
