#include <coffret/text.hpp>
#include <coffret/writer.hpp>

#include "commands/commands.hpp"
#include "console/console.hpp"
#include "console/lower_case.hpp"
#include "files/output_file.hpp"
#include "jobs/dry_run.hpp"
#include "jobs/store_trees.hpp"
#include "options/passphrase.hpp"
#include "options/writing.hpp"
#include "os/files.hpp"
#include "os/signals.hpp"
#include "os/streams.hpp"
#include "os/system_error.hpp"
#include "parsing/arguments.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>

namespace coffret::cli {
namespace {

/// As with "/dev/stdout".
bool is_standard_output(const std::string& path) {
  const std::optional<os::FileIdentity> named = os::identity_of(path);
  return named && named == os::identity_of(os::standard_output);
}

void check_create_operands(const Arguments& arguments) {
  if (!arguments.has("dry-run")) {
    refuse_terminal_as_output(arguments.operands().front());
  }
  if (arguments.later_operands().empty() && !arguments.has("files-from")) {
    throw UsageError{"create needs a PATH to store, or --files-from"};
  }
  if (arguments.has("passphrase-file") && !arguments.has("encrypt")) {
    throw UsageError{"--passphrase-file goes with --encrypt"};
  }
}

/// The Writer would refuse these too, but not in a dry run, and only once the passphrase has been typed twice.
void check_archive_place(const std::string& archive, bool replace) {
  namespace fs = std::filesystem;
  const std::string name = printable(archive);

  std::error_code failure;
  const fs::file_type type = fs::status(archive, failure).type();
  if (type == fs::file_type::directory) {
    throw Error{ErrorCode::system, "cannot create: Is a directory\n  the archive's name comes before the paths"}.within(
        name);
  }
  if (type == fs::file_type::regular && !replace) {
    throw Error{ErrorCode::already_exists, "it exists already", {Remedy::replace_output}}.within(name);
  }
  if (!fs::is_directory(fs::path{archive}.parent_path() / ".", failure)) {
    throw os::system_error(name + ": cannot open the directory", failure);
  }
}

void note_misleading_name(const std::string& archive, Console& console) {
  constexpr auto foreign_suffixes =
      std::to_array<std::string_view>({".zip", ".jar", ".7z", ".rar", ".tar", ".tgz", ".tbz", ".tbz2", ".txz", ".tzst",
                                       ".gz", ".bz2", ".xz", ".zst", ".lz4", ".lz", ".cpio", ".iso"});

  const std::filesystem::path name = in_lower_case(archive);
  if (std::ranges::count(foreign_suffixes, name.extension().native()) > 0) {
    const std::string suffix = (name.stem().extension() == ".tar" ? ".tar" : "") + name.extension().string();
    console.note(
        fmt::format("{}: this is a Coffret archive, whatever its name says, and programs for {} files cannot open it\n"
                    "  end the name with .cft; \"coffret convert\" makes a zip or tar file of an archive",
                    printable(archive), suffix));
  }
}

void run_create(const Arguments& arguments, Console& console) {
  check_create_operands(arguments);
  const std::string& archive = arguments.operands().front();
  const bool is_piped = archive == "-";
  if (is_piped || is_standard_output(archive)) {
    console.reserve_output();
  } else {
    check_archive_place(archive, arguments.has("force"));
    note_misleading_name(archive, console);
  }

  const std::string name = output_name(archive);
  const TreeOptions tree = tree_options(arguments);
  SelfWiping<WriterOptions> options = writer_options(arguments, console.observer(name));
  const std::vector<std::filesystem::path> paths = input_paths(arguments);
  if (arguments.has("dry-run")) {
    check_writer_options(options);
    dry_run_create(paths, tree, arguments, console);
    return;
  }
  if (arguments.has("encrypt")) {
    check_writer_options(options);
    options.passphrase = new_passphrase(arguments, console, name);
  }

  os::defer_interrupts();

  DescriptorSink standard_output{os::standard_output};
  Writer writer = is_piped ? Writer{standard_output, options} : Writer{archive, options};
  wipe(options);
  store_trees(writer, paths, tree, arguments, console);

  const WriteSummary summary = writer.close();
  if (summary.entries == 0) {
    console.say("nothing was found to store, so the archive is empty");
  }
  console.sum_up(name, {summary.entries, summary.content_bytes, summary.archive_bytes});
}

}  // namespace

Command create_command() {
  return {
      .name = "create",
      .operands = "ARCHIVE PATH...",
      .min_operands = 1,
      .max_operands = any_number,
      .summary = "store files and directories in a new archive",
      .description =
          "Stores each PATH, with all below it and every attribute. ARCHIVE appears only once it is "
          "complete and on disk; \"-\" writes to standard output.",
      .options = with_writing_options({
          {"encrypt", '\0', "", "hide contents and names behind a passphrase"},
          {"recovery", '\0', "PERCENT", "add this much parity, from which \"repair\" mends damage; 1 to 100"},
          {"force", '\0', "", "replace ARCHIVE if it exists"},
      }),
      .examples = {"coffret create photos.cft Pictures", "coffret create vault.cft Documents --encrypt --recovery 5%",
                   "coffret create src.cft -C ~/project . --exclude '*.o' -c rle+huffman",
                   "coffret create - data | ssh host coffret extract - -C /srv"},
      .run = run_create,
  };
}

}  // namespace coffret::cli
