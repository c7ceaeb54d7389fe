#include "analysis/analysis.hpp"
#include "analysis/bench_subject.hpp"
#include "analysis/trial_options.hpp"
#include "commands/commands.hpp"
#include "console/console.hpp"
#include "console/quantities.hpp"
#include "parsing/arguments.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace coffret::cli {
namespace {

constexpr std::size_t bench_sample_bytes = std::size_t{16} << 20;

TrialPlan bench_plan(const Arguments& arguments, const Console& console) {
  constexpr std::uint64_t min_block_bytes = 64;

  TrialPlan plan = trial_plan(arguments, console);
  plan.timing_seconds = 0.2;
  plan.block_bytes = arguments.size_bytes("block-size").value_or(plan.block_bytes);
  if (plan.block_bytes < min_block_bytes || plan.block_bytes > bench_sample_bytes) {
    throw UsageError{fmt::format("the block size must be from {} bytes to {}, not {} bytes", min_block_bytes,
                                 format_size(bench_sample_bytes), plan.block_bytes)};
  }
  return plan;
}

/// `trials` are in order of size.
std::string standing_of(const std::string& subject, const std::vector<Trial>& trials) {
  const auto own = std::find_if(trials.begin(), trials.end(), [&subject](const Trial& trial) {
    return !trial.is_reference && trial.codec == subject;
  });
  if (own == trials.end() || own->outcome != TrialOutcome::measured) {
    return {};
  }
  if (own == trials.begin()) {
    return fmt::format("  {} is the smallest.\n", subject);
  }

  const Measurement& ours = own->measurement;
  const Measurement& best = trials.front().measurement;
  return fmt::format(
      "  Against {}, the smallest, {} has {:.2f} times the size, {:.2f} times the encoding speed\n"
      "  and {:.2f} times the decoding speed.\n",
      trials.front().codec, subject,
      static_cast<double>(ours.coded_bytes) / static_cast<double>(std::max<std::uint64_t>(best.coded_bytes, 1)),
      ours.encode_bytes_per_second / best.encode_bytes_per_second,
      ours.decode_bytes_per_second / best.decode_bytes_per_second);
}

std::string comparison_text(const std::string& subject, const Analysis& analysis) {
  const std::string heading =
      fmt::format("{}: {}\n", analysis.input.name(), format_count(analysis.input.histogram.total, "byte", "bytes"));
  return analysis.trials.empty() ? heading : heading + trial_table(analysis) + standing_of(subject, analysis.trials);
}

std::string comparison_json(const Analysis& analysis) {
  return JsonLine{}
      .text("path", analysis.input.path)
      .number("bytes", analysis.input.histogram.total)
      .number("trial_bytes", analysis.input.sample.size())
      .number("level", analysis.level)
      .objects("trials", json_trials(analysis.trials))
      .line();
}

void run_plugin_bench(const Arguments& arguments, Console& console) {
  const TrialPlan plan = bench_plan(arguments, console);
  const TrialChain subject = bench_subject(arguments);
  const std::vector<TrialChain> field = bench_field(subject, arguments.codecs());

  std::string separator;
  for (const std::string& path : arguments.later_operands()) {
    std::optional<InputSummary> input = summarize_input(path, bench_sample_bytes, console);
    if (!input) {
      continue;
    }

    Analysis analysis{.input = *std::move(input), .level = plan.level};
    analysis.trials = run_trials(field, plan, analysis.input.sample);
    console.print(arguments.has("json") ? comparison_json(analysis)
                                        : std::exchange(separator, "\n") + comparison_text(subject.name, analysis));
    console.flush();

    for (const Trial& trial : analysis.trials) {
      if (trial.outcome == TrialOutcome::failed && trial.codec == subject.name) {
        console.problem(analysis.input.name(), {ErrorCode::codec_failed, trial.codec + " failed: " + trial.cause});
      }
    }
  }
}

}  // namespace

Command plugin_bench_command() {
  return {
      .name = "plugin bench",
      .operands = "CODEC FILE...",
      .min_operands = 2,
      .max_operands = any_number,
      .summary = "compare a codec with the installed ones",
      .description =
          "CODEC is a name, or the path of a library, which then stands in for an installed codec of its name. It may "
          "have options and be a chain, as for -c. Shows the size, and the speed by CPU time on one thread, for each "
          "FILE or for an even sample of 16 MiB. A directory stands for its files, end to end. Each installed filter "
          "is shown with zstd behind it.",
      .options =
          {
              level_option,
              {"dictionary", '\0', "FILE|NAME", "give CODEC this dictionary"},
              {"block-size", '\0', "SIZE", "code data in blocks of SIZE, from 64 to 16M; the default is 4M"},
              trial_time_option,
              json_option,
              quiet_option,
          },
      .examples = {"coffret plugin bench build/nibbles.so server.log photos",
                   "coffret plugin bench delta:stride=4+zstd readings.raw",
                   "coffret plugin bench zstd records --dictionary records.dict --block-size 1K"},
      .run = run_plugin_bench,
  };
}

}  // namespace coffret::cli
