#include "commands/commands.hpp"
#include "open_archive.hpp"
#include "sizes.hpp"

#include <fmt/core.h>

#include <filesystem>

namespace coffret::cli {
namespace {

/// A file that is too damaged to open is scanned instead, to tell which entries are affected.
Reader open_or_scan(const Arguments& arguments, Console& console) {
  try {
    return open_archive(arguments, console);
  } catch (const Error& error) {
    const std::string& path = arguments.operands().front();
    std::error_code ignored;
    if (error.code() != ErrorCode::damaged || path == "-" || !std::filesystem::is_regular_file(path, ignored)) {
      throw;
    }

    console.fail(error);
    return open_archive(arguments, console, /*salvage=*/true);
  }
}

void run_test(const Arguments& arguments, Console& console) {
  const ReadSummary intact = open_or_scan(arguments, console).test();
  const std::string amount =
      fmt::format("{}, {}", format_count(intact.entries, "entry", "entries"), format_size(intact.content_bytes));

  console.say(console.status() == ExitStatus::done
                  ? fmt::format("{}: intact: {}", archive_name(arguments), amount)
                  : fmt::format("{}: FAILED; still readable: {}", archive_name(arguments), amount));
}

}  // namespace

Command test_command() {
  return {
      .name = "test",
      .operands = "ARCHIVE",
      .min_operands = 1,
      .max_operands = 1,
      .summary = "verify every byte of an archive",
      .description =
          "Verifies every checksum and decodes every file, writing nothing. If the archive is damaged, "
          "says where, names the files that are affected, and exits with 3.",
      .options = {salvage_option, threads_option},
      .examples = {"coffret test photos.cft"},
      .run = run_test,
  };
}

}  // namespace coffret::cli
