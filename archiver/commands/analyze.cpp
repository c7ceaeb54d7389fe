#include <coffret/text.hpp>

#include "analysis/analysis.hpp"
#include "analysis/trial_options.hpp"
#include "commands/commands.hpp"
#include "console/console.hpp"
#include "files/output_file.hpp"
#include "parsing/arguments.hpp"

#include <utility>

namespace coffret::cli {
namespace {

std::size_t sample_budget_bytes(const Arguments& arguments) {
  const std::uint64_t bytes = arguments.size_bytes("sample-size").value_or(std::uint64_t{16} << 20);
  if (bytes < 1024 || bytes > std::uint64_t{1} << 30) {
    throw UsageError{"--sample-size takes a size from 1K to 1G"};
  }
  return bytes;
}

/// Analyzes one input after another, and tells the console what it has to leave out.
class Analyzer {
 public:
  Analyzer(const Arguments& arguments, Console& console)
      : console_{console}, plan_{trial_plan(arguments, console)}, budget_bytes_{sample_budget_bytes(arguments)} {
    auto_options_.codecs = arguments.codecs();
    auto_options_.tried_codecs = arguments.texts(try_option.name);
    check_tried_codecs();

    const CodecRegistry& registry = auto_options_.codecs;
    PluginInventory inventory = registry.inventory();
    codecs_ = std::move(inventory.codecs);

    for (const RejectedPlugin& library : inventory.rejected) {
      console_.say(printable(library.path.string()) + " is not tried: " + library.reason);
    }
    try {
      huffman_ = registry.get("huffman");
    } catch (const Error& error) {
      console_.problem("no Huffman sizes", error);
    }
  }

  /// Nothing if `path` cannot be read.
  std::optional<Analysis> analyze(const std::string& path) {
    std::optional<InputSummary> input = summarize_input(path, budget_bytes_, console_);
    if (!input) {
      return std::nullopt;
    }

    Analysis analysis{.input = *std::move(input), .level = plan_.level};
    add_huffman_cost(analysis);
    add_trials(analysis);
    add_auto_trial(analysis);
    analysis.recommendation = Recommendation::from(analysis.trials, analysis.automatic, analysis.input.sample.size());
    return analysis;
  }

 private:
  /// A mistake in them is one of usage, and not a trial that has failed.
  void check_tried_codecs() const {
    if (!auto_options_.tried_codecs.empty()) {
      MemorySink nowhere;
      const Writer checked{nowhere, auto_options_};
    }
  }

  void add_auto_trial(Analysis& analysis) {
    try {
      if (!analysis.input.sample.empty()) {
        analysis.automatic = AutoTrial::run(auto_options_, plan_, analysis.input.sample);
      }
    } catch (const Error& error) {
      const ErrorCode code = error.code() == ErrorCode::missing_codec ? error.code() : ErrorCode::unsupported;
      console_.problem(analysis.input.name(), {code, std::string{"the trial of auto failed: "} + error.what()});
    }
  }

  void add_huffman_cost(Analysis& analysis) {
    try {
      if (huffman_) {
        analysis.huffman = HuffmanCost::of(analysis.input.histogram, *huffman_);
      }
    } catch (const Error& error) {
      console_.problem(analysis.input.name(), error.within("no Huffman sizes"));
    }
  }

  void add_trials(Analysis& analysis) {
    analysis.trials = run_trials(codecs_, plan_, analysis.input.sample);

    // A faulty codec is one thing skipped; the input is not damaged.
    for (const Trial& trial : analysis.trials) {
      if (trial.outcome == TrialOutcome::failed) {
        console_.problem(analysis.input.name(),
                         {ErrorCode::unsupported, "the trial of " + trial.codec + " failed: " + trial.cause});
      }
    }
  }

  Console& console_;
  TrialPlan plan_;
  std::size_t budget_bytes_;
  WriterOptions auto_options_;
  std::vector<Codec> codecs_;
  std::optional<Codec> huffman_;
};

void run_analyze(const Arguments& arguments, Console& console) {
  const std::optional<std::string> svg_path = arguments.text("svg");
  if (svg_path == "-" && arguments.has("json")) {
    throw UsageError{"--json and --svg - would both write to standard output"};
  }

  Analyzer analyzer{arguments, console};
  SvgPage page;
  std::optional<OutputFile> svg;
  if (svg_path) {
    refuse_input_as_output(*svg_path, arguments.operands());
    svg.emplace(*svg_path, arguments.has("force"));
  }

  std::string separator;
  for (const std::string& path : arguments.operands()) {
    const std::optional<Analysis> analysis = analyzer.analyze(path);
    if (!analysis) {
      continue;
    }

    if (svg) {
      draw_report(*analysis, page);
    }
    if (arguments.has("json")) {
      console.print(json_report(*analysis));
    } else if (svg_path != "-") {
      console.print(std::exchange(separator, "\n") + text_report(*analysis));
    }
    console.flush();
  }

  if (svg && !page.is_empty()) {
    svg->save(view_as_bytes(page.document()));
  }
}

}  // namespace

Command analyze_command() {
  return {
      .name = "analyze",
      .operands = "FILE...",
      .min_operands = 1,
      .max_operands = any_number,
      .summary = "show how redundant a file is, and which codec suits it",
      .description =
          "Shows the byte histogram, the entropy, the optimal Huffman size, and the size and speed of every "
          "installed codec beside zip's deflate, and what auto chooses for each kind of content. \"-\" reads standard "
          "input, and a directory stands for its files, "
          "end to end. Every byte is counted, but of a large input the codecs get only a sample.",
      .options =
          {
              json_option,
              {"svg", '\0', "FILE", "draw the histogram and the code tree in FILE"},
              {"force", '\0', "", "replace that FILE if it exists"},
              level_option,
              try_option,
              {"sample-size", '\0', "SIZE", "try the codecs on at most SIZE; the default is 16M"},
              trial_time_option,
              quiet_option,
          },
      .examples = {"coffret analyze server.log", "coffret analyze novel.txt --svg novel.svg"},
      .run = run_analyze,
  };
}

}  // namespace coffret::cli
