#include <coffret/text.hpp>

#include "commands/commands.hpp"
#include "jobs/entry_suggestions.hpp"
#include "jobs/open_archive.hpp"
#include "jobs/selection_notes.hpp"
#include "listing/entry_format.hpp"
#include "listing/tree_listing.hpp"
#include "options/path_choice.hpp"

namespace coffret::cli {
namespace {

std::string plain_line(const Entry& entry) {
  return printable(entry.path) + '\n';
}

std::string null_ended_path(const Entry& entry) {
  return entry.path + '\0';
}

void run_list(const Arguments& arguments, Console& console) {
  arguments.allow_one_of({"long", "json", "tree"});
  if (!has_path_lists(arguments)) {
    arguments.allow_one_of({"long", "json", "null", "tree"});
  }
  const auto format = arguments.has("long")   ? long_line
                      : arguments.has("json") ? json_line
                      : arguments.has("null") ? null_ended_path
                                              : plain_line;

  const Selection paths = chosen_paths(arguments);
  const std::vector<std::string> exclude = excluded_patterns(arguments);
  const Reader reader = open_archive(arguments, console);
  const EntrySuggestions suggestions{reader, console};
  if (note_empty_selection(paths, arguments, console)) {
    return;
  }

  if (arguments.has("tree")) {
    print_tree(reader.tree(paths, exclude), console);
    return;
  }

  for (const Entry& entry : reader.entries(paths, exclude)) {
    console.print(format(entry));
  }
}

}  // namespace

Command list_command() {
  return {
      .name = "list",
      .operands = "ARCHIVE [PATH...]",
      .min_operands = 1,
      .max_operands = any_number,
      .reads_first_operand = true,
      .summary = "show what an archive holds",
      .description =
          "Prints one path a line: of everything, or of each PATH with all below it. A PATH that names "
          "nothing is tried as a glob. Characters that a terminal would act on are escaped; --json and "
          "--null lose nothing.",
      .options =
          {
              {"long", 'l', "", "add the type, mode, owner, size and local time"},
              {"tree", '\0', "", "draw a tree, with the size of each file and directory"},
              json_option,
              {"null", '\0', "", "print paths as they are, each ended by a zero byte; -T and -X then read them so too"},
              files_from_option,
              exclude_option,
              exclude_from_option,
              exclude_vcs_option,
              at_option,
              passphrase_file_option,
              salvage_option,
              quiet_option,
          },
      .examples = {"coffret list -l photos.cft Pictures/2026", "coffret list --tree photos.cft"},
      .run = run_list,
  };
}

}  // namespace coffret::cli
