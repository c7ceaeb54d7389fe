#include <coffret/compare.hpp>
#include <coffret/text.hpp>

#include "commands/commands.hpp"
#include "jobs/entry_suggestions.hpp"
#include "jobs/open_archive.hpp"
#include "jobs/selection_notes.hpp"
#include "listing/difference_format.hpp"
#include "options/path_choice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <span>
#include <sstream>

namespace coffret::cli {
namespace {

/// The first ones make a path `changed`, and cannot be ignored.
constexpr auto metadata_words = std::span{aspect_words}.subspan(static_cast<std::size_t>(Aspect::mode));

std::vector<Aspect> ignored_aspects(const Arguments& arguments) {
  std::vector<Aspect> aspects;
  for (std::string list : arguments.texts("ignore")) {
    std::replace(list.begin(), list.end(), ',', ' ');
    std::istringstream words{list};

    for (std::string word; words >> word;) {
      const std::size_t known = aspects.size();
      for (const std::string_view& each : metadata_words) {
        if (word == each || word == "metadata") {
          aspects.push_back(static_cast<Aspect>(&each - aspect_words.data()));
        }
      }
      if (aspects.size() == known) {
        throw UsageError{
            fmt::format("--ignore takes {} or metadata, not \"{}\"", fmt::join(metadata_words, ", "), printable(word))};
      }
    }
  }
  return aspects;
}

/// `reader` is at the version of --to.
Reader earlier_version(const Reader& reader, const Arguments& arguments) {
  if (const std::optional<std::uint32_t> version = version_option(arguments, "at")) {
    return reader.at(*version);
  }

  const std::uint32_t later = reader.info().version;
  if (later == 1) {
    throw UsageError{"no version comes before version 1; name the one to start from with --at"};
  }
  return reader.at(later - 1);
}

using ChangeCounts = std::array<std::uint64_t, change_words.size()>;

std::string totals_text(const ChangeCounts& counts) {
  std::vector<std::string> totals;
  for (std::size_t change = 0; change < counts.size(); ++change) {
    if (counts.at(change) > 0) {
      const bool is_metadata = static_cast<Change>(change) == Change::metadata;
      totals.push_back(
          fmt::format("{} {}", counts.at(change), is_metadata ? "with other metadata" : change_words.at(change)));
    }
  }
  return fmt::to_string(fmt::join(totals, ", "));
}

/// An absolute PATH selects entries like any other, and so is looked for below the working directory.
void note_absolute_path(const Arguments& arguments, Console& console) {
  const auto paths = std::span{arguments.operands()}.subspan(1);
  const auto absolute = std::ranges::find_if(paths, [](const std::string& path) { return path.starts_with('/'); });

  std::error_code ignored;
  if (absolute != paths.end() && !arguments.has("directory") && !arguments.has("to") &&
      std::filesystem::current_path(ignored) != "/") {
    console.note(fmt::format("\"{}\" was looked for below the working directory\n  -C / compares with that path itself",
                             printable(*absolute)));
  }
}

void run_diff(const Arguments& arguments, Console& console) {
  arguments.allow_one_of({"directory", "to"});
  check_null_option(arguments);
  const CompareOptions options{chosen_paths(arguments), excluded_patterns(arguments), ignored_aspects(arguments)};

  SelfWiping<ReaderOptions> reading = reader_options(arguments, console);
  reading.cache_bytes = std::uint64_t{128} << 20;
  reading.read_ahead = true;
  reading.spool = true;
  reading.version = arguments.has("to") ? version_option(arguments, "to") : reading.version;
  const Reader reader = open_archive(arguments, reading);
  wipe(reading);

  const EntrySuggestions suggestions{reader, console};
  if (note_empty_selection(options.paths, arguments, console)) {
    return;
  }

  const PageLayout page;
  ChangeCounts counts{};
  const auto show = [&, is_json = arguments.has("json")](const Difference& difference) {
    counts.at(static_cast<std::size_t>(difference.change)) += 1;
    console.print(is_json ? difference_json_line(difference) : difference_line(difference, page));
    if (page.terminal().is_terminal) {
      console.flush();
    }
  };

  if (arguments.has("to")) {
    earlier_version(reader, arguments).compare(reader, options, show);
  } else {
    reader.compare(arguments.text("directory").value_or("."), options, show);
  }

  if (counts != ChangeCounts{}) {
    console.flush();
    console.problem(archive_name(arguments), {ErrorCode::changed, totals_text(counts)});
    note_absolute_path(arguments, console);
  } else if (console.status() == ExitStatus::done) {
    console.sum_up(archive_name(arguments) + ": no differences");
  }
}

}  // namespace

Command diff_command() {
  return {
      .name = "diff",
      .operands = "ARCHIVE [PATH...]",
      .min_operands = 1,
      .max_operands = any_number,
      .reads_first_operand = true,
      .summary = "compare an archive with the disk, or two versions",
      .description =
          "Prints each path that was added, removed or changed, or that differs only in its metadata, and exits "
          "with 1 if there is any. Content is compared by its bytes. A PATH selects from both sides; \".\" asks for "
          "every name in the directory, whatever the archive was made from.",
      .options =
          {
              {"directory", 'C', "DIR", "compare with DIR, and not with the working directory"},
              at_option,
              {"to", '\0', "VERSION", "compare with this version; without --at, from the one before it"},
              files_from_option,
              exclude_option,
              exclude_from_option,
              exclude_vcs_option,
              null_option,
              {"ignore", '\0', "LIST", "any of mode, owner, time, xattrs and links, or metadata for all", true},
              json_option,
              passphrase_file_option,
              memory_option,
              quiet_option,
          },
      .examples = {"coffret diff photos.cft -C ~", "coffret diff photos.cft --at 1 --to 3 --ignore time"},
      .run = run_diff,
  };
}

}  // namespace coffret::cli
