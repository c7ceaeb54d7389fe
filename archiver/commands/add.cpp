#include <coffret/text.hpp>
#include <coffret/writer.hpp>

#include "commands/commands.hpp"
#include "console/console.hpp"
#include "console/quantities.hpp"
#include "jobs/dry_run.hpp"
#include "jobs/open_archive.hpp"
#include "jobs/store_trees.hpp"
#include "options/passphrase.hpp"
#include "options/writing.hpp"
#include "os/signals.hpp"
#include "parsing/suggestions.hpp"

#include <fmt/core.h>

namespace coffret::cli {
namespace {

/// A glob that matches this stored name and no other.
std::string glob_for(std::string_view name) {
  std::string glob = "./";
  for (const char letter : name) {
    if (std::string_view{"*?[\\"}.find(letter) != std::string_view::npos) {
      glob += '\\';
    }
    glob += letter;
  }
  return glob;
}

void check_add_operands(const Arguments& arguments) {
  if (arguments.operands().front() == "-") {
    throw UsageError{"a version can only be added to an archive in a file"};
  }
  if (arguments.later_operands().empty() && !arguments.has("files-from") && !arguments.has("delete")) {
    throw UsageError{"add needs a PATH to store, --files-from or --delete"};
  }
}

/// A directory that has vanished is the only problem with this code that adding meets.
Observer with_delete_advice(Observer observer) {
  observer.on_problem = [report = observer.on_problem](const Problem& problem) {
    if (problem.error.code() != ErrorCode::not_found) {
      report(problem);
      return;
    }

    const std::string advice = fmt::format("\n  if they are meant to go, add --delete \"{}\"", printable(problem.path));
    report({problem.path, with_suggestion(problem.error, advice)});
  };
  return observer;
}

Writer begin_version(const WriterOptions& options, const Arguments& arguments) {
  try {
    return Writer::append(arguments.operands().front(), options);
  } catch (const Error& error) {
    explain_foreign_archive(error, arguments);
    throw;
  }
}

void remove_deleted_paths(Writer& writer, const WriterOptions& options, const Arguments& arguments) {
  for (const std::string& path : arguments.texts("delete")) {
    try {
      writer.remove(path);
    } catch (const Error& error) {
      const SelfWiping<ReaderOptions> reading = ReaderOptions{
          .passphrase = options.passphrase, .ask_passphrase = options.ask_passphrase, .codecs = options.codecs};
      const bool is_missing = error.code() == ErrorCode::not_found;
      throw with_suggestion(error, is_missing ? suggest_entry(path, arguments.operands().front(), reading) : "");
    }
  }
}

void run_add(const Arguments& arguments, Console& console) {
  check_add_operands(arguments);
  const std::string& archive = arguments.operands().front();
  const std::vector<std::filesystem::path> paths = input_paths(arguments);

  TreeOptions tree = tree_options(arguments);
  for (const std::string& path : arguments.texts("delete")) {
    tree.exclude.push_back(glob_for(path));
  }

  SelfWiping<WriterOptions> options =
      writer_options(arguments, with_delete_advice(console.observer(printable(archive))));
  if (arguments.has("dry-run")) {
    check_writer_options(options);
    dry_run_add(open_archive(arguments, console), paths, tree, arguments, options.observer, console);
    return;
  }

  bool was_asked = false;
  options.passphrase = passphrase_from_file(arguments, console);
  options.ask_passphrase = asking_once([&] {
    was_asked = true;
    return asking_on_terminal("Passphrase for " + printable(archive) + ": ")();
  });

  Writer writer = begin_version(options, arguments);
  if (arguments.has("encrypt") && !options.passphrase && !was_asked) {
    throw UsageError{printable(archive) + " is not encrypted, so a version of it cannot be"};
  }
  os::defer_interrupts();

  const std::uint64_t earlier_bytes = archive_file_bytes(arguments);
  remove_deleted_paths(writer, options, arguments);
  wipe(options);
  store_trees(writer, paths, tree, arguments, console);

  const WriteSummary summary = writer.close();
  const std::string growth = format_size(summary.archive_bytes - std::min(earlier_bytes, summary.archive_bytes));
  console.sum_up(fmt::format("{}: version {} (+{})", printable(archive), summary.version, growth),
                 {summary.entries, summary.content_bytes, summary.archive_bytes});
}

}  // namespace

Command add_command() {
  return {
      .name = "add",
      .operands = "ARCHIVE [PATH...]",
      .min_operands = 1,
      .max_operands = any_number,
      .summary = "add a version to an archive",
      .description =
          "Appends a version in which each PATH is as it is now, deletions included, and all else is as before. "
          "A file is not read if its size, times and inode are as an earlier add recorded them. A directory that "
          "held files and is missing or empty stays as it was, with status 1, unless --delete names it. Earlier "
          "versions are never touched: \"info\" lists them, and --at reads one.",
      .options = with_writing_options({
          {"encrypt", '\0', "", "insist that ARCHIVE is encrypted; if it is, every version is"},
          {"recovery", '\0', "PERCENT", "add this much parity, or 0 for none (default: as in the version before)"},
          {"delete", '\0', "PATH", "leave PATH, with all below it, out of the new version", true},
          {"rehash", '\0', "", "read every file, even one that shows no sign of a change"},
          {"force", '\0', "", "accepted as by create, and changes nothing: add replaces no byte"},
      }),
      .examples = {"coffret add photos.cft Pictures", "coffret add photos.cft --delete Pictures/blurred"},
      .run = run_add,
  };
}

}  // namespace coffret::cli
