#include <coffret/text.hpp>

#include "commands/commands.hpp"
#include "console/remedies.hpp"
#include "files/guarded_output.hpp"
#include "jobs/dry_run.hpp"
#include "jobs/entry_suggestions.hpp"
#include "jobs/open_archive.hpp"
#include "jobs/selection_notes.hpp"
#include "options/path_choice.hpp"
#include "os/signals.hpp"
#include "os/streams.hpp"

#include <fmt/core.h>

#include <iostream>

namespace coffret::cli {
namespace {

/// A plain read would go on waiting after Ctrl-C. The signal may reach another thread, so the wait is in steps.
void wait_for_answer() {
  constexpr std::chrono::milliseconds step{100};
  while (!os::interrupt_flag() && !os::wait_for_standard_input(step)) {
  }

  if (os::interrupt_flag()) {
    write_to_standard_error("\n");
    throw Error{ErrorCode::cancelled, "interrupted"};
  }
}

/// Asks about each file that is in the way, until the user answers for all.
class OverwritePrompt {
 public:
  IfExists operator()(const std::string& path) {
    while (!standing_answer_) {
      const Question question;
      std::cerr << "coffret: " << printable(path) << " exists. Overwrite? [y]es, [n]o, [A]ll, [N]one: " << std::flush;
      wait_for_answer();

      std::string answer;
      if (!std::getline(std::cin, answer) || answer == "N" || answer == "none") {
        standing_answer_ = IfExists::report;
      } else if (answer == "A" || answer == "all") {
        standing_answer_ = IfExists::overwrite;
      } else if (answer == "y" || answer == "yes") {
        return IfExists::overwrite;
      } else if (answer == "n" || answer == "no" || answer.empty()) {
        return IfExists::report;
      }
    }
    return *standing_answer_;
  }

 private:
  std::optional<IfExists> standing_answer_;
};

ExtractOptions extract_options(const Arguments& arguments) {
  arguments.allow_one_of({"overwrite", "skip-existing"});
  arguments.allow_one_of({"numeric-owner", "no-same-owner"});
  arguments.allow_one_of({"stdout", "dry-run"});
  check_null_option(arguments);

  ExtractOptions options{.paths = chosen_paths(arguments),
                         .exclude = excluded_patterns(arguments),
                         .strip_components = arguments.number("strip-components", 0, 65535).value_or(0)};
  options.max_output_bytes = arguments.size_bytes("max-output").value_or(options.max_output_bytes);

  if (arguments.has("overwrite")) {
    options.if_exists = IfExists::overwrite;
  } else if (arguments.has("skip-existing")) {
    options.if_exists = IfExists::skip;
  } else if (os::is_terminal(os::standard_input) && os::is_terminal(os::standard_error)) {
    options.ask_if_exists = OverwritePrompt{};
  }

  if (arguments.has("numeric-owner")) {
    options.owners = RestoreOwners::by_number;
  } else if (arguments.has("no-same-owner")) {
    options.owners = RestoreOwners::never;
  }
  return options;
}

/// The file that somebody wants back has often been deleted since.
void point_to_earlier_versions(const Reader& reader, const Selection& paths, Console& console) {
  // Each may take a look into every version.
  constexpr std::size_t max_paths = 3;

  std::vector<std::string> missing;
  for (const std::string& path : paths) {
    if (missing.size() < max_paths && !reader.find(path)) {
      missing.push_back(path);
    }
  }

  for (std::uint32_t number = missing.empty() ? 0 : reader.info().version - 1; number > 0 && !missing.empty();
       --number) {
    const Reader earlier = reader.at(number);
    std::erase_if(missing, [&](const std::string& path) {
      const bool is_there = earlier.find(path).has_value();
      if (is_there) {
        console.note(fmt::format("{0}: version {1} is the last that has it; add --at {1}", printable(path), number));
      }
      return is_there;
    });
  }
}

void run_extract(const Arguments& arguments, Console& console) {
  const ExtractOptions options = extract_options(arguments);
  if (arguments.has("stdout")) {
    console.reserve_output();
    console.expect_readers();
  }

  const Reader reader = open_archive(arguments, console);
  const EntrySuggestions suggestions{reader, console};
  const std::string directory = arguments.text("directory").value_or(".");

  if (note_empty_selection(options.paths, arguments, console)) {
    return;
  }

  if (arguments.has("dry-run")) {
    dry_run_extract(reader, directory, options, console);
  } else if (arguments.has("stdout")) {
    GuardedOutput output;
    reader.extract(output, options);
  } else {
    os::defer_interrupts();
    const ReadSummary summary = reader.extract(directory, options);
    if (summary.entries == 0 && console.status() == ExitStatus::done && !arguments.has("skip-existing")) {
      console.note(archive_name(arguments) + ": nothing was extracted");
    }

    const bool is_whole = options.paths.empty() && options.exclude.empty() && !arguments.has("skip-existing") &&
                          console.status() == ExitStatus::done;
    console.sum_up(archive_name(arguments),
                   {summary.entries, summary.content_bytes, is_whole ? archive_file_bytes(arguments) : 0});
  }

  if (console.status() == ExitStatus::incomplete && !arguments.has("at") && archive_file_bytes(arguments) > 0) {
    try {
      point_to_earlier_versions(reader, options.paths, console);
    } catch (const Error& error) {
      console.note(full_message(error.within("earlier versions cannot be searched")));
    }
  }
}

}  // namespace

Command extract_command() {
  return {
      .name = "extract",
      .operands = "ARCHIVE [PATH...]",
      .min_operands = 1,
      .max_operands = any_number,
      .reads_first_operand = true,
      .summary = "restore files from an archive",
      .description =
          "Restores everything, or each PATH with all below it. A PATH that names nothing is tried as a "
          "glob. A file that exists is left alone, and nothing is written outside the destination. "
          "\"-\" reads standard input.",
      .options =
          {
              {"directory", 'C', "DIR", "extract into DIR, which is made if need be"},
              {"stdout", 'O', "", "write the files' contents to standard output instead"},
              files_from_option,
              exclude_option,
              exclude_from_option,
              exclude_vcs_option,
              null_option,
              {"overwrite", '\0', "", "replace files that exist, each atomically"},
              {"skip-existing", '\0', "", "leave files that exist alone, without a word"},
              {"strip-components", '\0', "N", "drop the first N parts of each path"},
              {"numeric-owner", '\0', "", "as root, restore owners by number, not by name"},
              {"no-same-owner", '\0', "", "as root, do not restore owners"},
              {"max-output", '\0', "SIZE", "stop rather than write more than SIZE of content"},
              at_option,
              passphrase_file_option,
              salvage_option,
              threads_option,
              memory_option,
              dry_run_option,
              verbose_option,
              quiet_option,
          },
      .examples = {"coffret extract photos.cft -C restored", "coffret extract src.cft -O README.md | less",
                   "coffret extract src.cft '*.hpp'"},
      .run = run_extract,
  };
}

}  // namespace coffret::cli
