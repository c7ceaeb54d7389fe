#include <coffret/text.hpp>
#include <coffret/writer.hpp>

#include "commands/commands.hpp"
#include "console.hpp"
#include "passphrase.hpp"
#include "signals.hpp"
#include "writing.hpp"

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

void run_add(const Arguments& arguments, Console& console) {
  check_add_operands(arguments);
  const std::string& archive = arguments.operands().front();
  const std::vector<std::filesystem::path> paths = input_paths(arguments);
  TreeOptions tree = tree_options(arguments);

  bool was_asked = false;
  WriterOptions options = writer_options(arguments, console.observer(printable(archive)));
  options.passphrase = passphrase_from_file(arguments);
  options.ask_passphrase = [&] {
    was_asked = true;
    return asking_on_terminal("Passphrase for " + printable(archive) + ": ")();
  };

  Writer writer = Writer::append(archive, options);
  if (arguments.has("encrypt") && !options.passphrase && !was_asked) {
    throw UsageError{printable(archive) + " is not encrypted, so a version of it cannot be"};
  }
  defer_interrupts();

  for (const std::string& path : arguments.texts("delete")) {
    writer.remove(path);
    tree.exclude.push_back(glob_for(path));
  }
  store_trees(writer, paths, tree, arguments);
  writer.close();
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
          "A file with the same size and time as before is not read. Earlier versions are never touched: \"info\" "
          "lists them, and --at reads one.",
      .options = with_writing_options({
          {"encrypt", '\0', "", "insist that ARCHIVE is encrypted; if it is, every version is"},
          {"recovery", '\0', "PERCENT", "add this much parity, or 0 for none (default: as in the version before)"},
          {"delete", '\0', "PATH", "leave PATH, with all below it, out of the new version", true},
          {"rehash", '\0', "", "read every file, whatever its size and time"},
      }),
      .examples = {"coffret add photos.cft Pictures", "coffret add photos.cft --delete Pictures/blurred"},
      .run = run_add,
  };
}

}  // namespace coffret::cli
