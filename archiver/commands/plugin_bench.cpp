#include <coffret/text.hpp>

#include "analysis/analysis.hpp"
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

/// A codec's name has neither a dot nor a slash.
Codec codec_to_compare(const std::string& operand, const CodecRegistry& registry) {
  if (operand.find_first_of("./") == std::string::npos) {
    return registry.get(operand);
  }

  try {
    return load_plugin(operand);
  } catch (const Error& error) {
    throw error.within(printable(operand));
  }
}

/// `trials` are in order of size.
std::string standing_of(const Codec& codec, const std::vector<Trial>& trials) {
  const auto own = std::find_if(trials.begin(), trials.end(), [&codec](const Trial& trial) {
    return !trial.is_reference && trial.codec == codec.name();
  });
  if (own == trials.end() || own->outcome != TrialOutcome::measured) {
    return {};
  }
  if (own == trials.begin()) {
    return fmt::format("  {} is the smallest.\n", codec.name());
  }

  const Measurement& ours = own->measurement;
  const Measurement& best = trials.front().measurement;
  return fmt::format(
      "  Against {}, the smallest, {} has {:.2f} times the size, {:.2f} times the encoding speed\n"
      "  and {:.2f} times the decoding speed.\n",
      trials.front().codec, codec.name(),
      static_cast<double>(ours.coded_bytes) / static_cast<double>(std::max<std::uint64_t>(best.coded_bytes, 1)),
      ours.encode_bytes_per_second / best.encode_bytes_per_second,
      ours.decode_bytes_per_second / best.decode_bytes_per_second);
}

std::string comparison_text(const Codec& codec, const Analysis& analysis) {
  const std::string heading =
      fmt::format("{}: {}\n", analysis.input.name(), format_count(analysis.input.histogram.total, "byte", "bytes"));
  return analysis.trials.empty() ? heading : heading + trial_table(analysis) + standing_of(codec, analysis.trials);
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
  constexpr std::size_t budget_bytes = std::size_t{16} << 20;
  const TrialPlan plan = trial_plan(arguments, console);

  const CodecRegistry registry = arguments.codecs();
  const Codec codec = codec_to_compare(arguments.operands().front(), registry);

  std::vector<Codec> codecs = registry.inventory().codecs;
  std::erase_if(codecs, [&codec](const Codec& installed) { return installed.name() == codec.name(); });
  codecs.push_back(codec);

  std::string separator;
  for (const std::string& path : arguments.later_operands()) {
    std::optional<InputSummary> input = summarize_input(path, budget_bytes, console);
    if (!input) {
      continue;
    }

    Analysis analysis{.input = *std::move(input), .level = plan.level};
    analysis.trials = run_trials(codecs, plan, analysis.input.sample);
    console.print(arguments.has("json") ? comparison_json(analysis)
                                        : std::exchange(separator, "\n") + comparison_text(codec, analysis));
    console.flush();

    for (const Trial& trial : analysis.trials) {
      if (trial.outcome == TrialOutcome::failed && trial.codec == codec.name()) {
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
          "CODEC is a name, or the path of a library, which then stands in for an installed codec of its name. Shows "
          "the size and the speed on one thread for each FILE, or for an even sample of 16 MiB. A directory stands "
          "for its files, end to end.",
      .options = {level_option, trial_time_option, json_option, quiet_option},
      .examples = {"coffret plugin bench build/nibbles.so server.log photos", "coffret plugin bench lz4 dump.sql"},
      .run = run_plugin_bench,
  };
}

}  // namespace coffret::cli
