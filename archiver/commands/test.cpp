#include <coffret/repair.hpp>

#include "commands/commands.hpp"
#include "console/quantities.hpp"
#include "jobs/open_archive.hpp"

#include <fmt/core.h>

#include <filesystem>

namespace coffret::cli {
namespace {

/// Whether the archive can be opened a second time.
bool is_regular_file(const Arguments& arguments) {
  const std::string& path = arguments.operands().front();
  std::error_code ignored;
  return path != "-" && std::filesystem::is_regular_file(path, ignored);
}

/// A file that is too damaged to open is scanned instead, to tell which entries are affected.
Reader open_or_scan(const Arguments& arguments, Console& console) {
  SelfWiping<ReaderOptions> options = reader_options(arguments, console);
  options.allow_locked = true;

  // Both attempts go by one answer.
  options.ask_passphrase =
      asking_once(asking_on_terminal("Passphrase for " + options.name + " (none to check only the stored bytes): "));

  try {
    return open_archive(arguments, options);
  } catch (const ForeignArchive&) {
    throw;
  } catch (const Error& error) {
    const bool has_lost_its_ends = error.code() == ErrorCode::not_an_archive && is_regular_file(arguments) &&
                                   Repair{arguments.operands().front()}.outlook() != RepairOutlook::no_records;
    if (!has_lost_its_ends && (error.code() != ErrorCode::damaged || options.salvage || !is_regular_file(arguments))) {
      throw;
    }

    console.fail(has_lost_its_ends ? Error{ErrorCode::damaged, options.name + ": its header is lost"} : error);
    options.salvage = true;
    return open_archive(arguments, options);
  }
}

void test_archive(const Arguments& arguments, Console& console) {
  const Reader reader = open_or_scan(arguments, console);
  const ReadSummary intact = reader.test();
  const bool has_passed = console.status() == ExitStatus::done;
  const bool is_cut_short = console.status() == ExitStatus::needs_something && !console.has_reported_damage();

  const std::string_view outcome = has_passed     ? "intact"
                                   : is_cut_short ? "not all was tested; intact so far"
                                                  : "FAILED; still readable";
  const std::string verdict =
      reader.is_locked()
          ? fmt::format("{}: {}; it is encrypted, and without its passphrase only the stored bytes are checked",
                        archive_name(arguments), has_passed ? "intact" : "FAILED")
          : fmt::format("{}: {}: {}, {}", archive_name(arguments), outcome,
                        format_count(intact.entries, "entry", "entries"), format_size(intact.content_bytes));

  if (has_passed) {
    console.conclude(verdict);
  } else {
    console.say(verdict);
  }
}

std::string_view describe(RepairOutlook outlook) {
  switch (outlook) {
    case RepairOutlook::repairable:
      return "the damage can be repaired\n  \"coffret repair ARCHIVE OUTPUT\" writes the original";
    case RepairOutlook::beyond_reach:
      return "the damage cannot be repaired in full, since it is beyond the reach of the recovery records\n"
             "  \"coffret repair ARCHIVE OUTPUT\" saves what is left";
    case RepairOutlook::no_records:
      return "the damage cannot be repaired, since there are no recovery records\n"
             "  \"coffret repair ARCHIVE OUTPUT\" saves what is left";
    case RepairOutlook::loose_tail:
      return "what follows the last commit cannot be repaired, and may have been a version\n"
             "  all before it is intact, or \"coffret repair ARCHIVE OUTPUT\" restores it";
    case RepairOutlook::intact:
      break;
  }
  return "the damage cannot be repaired: every checksum holds, so it was written, or changed on purpose, like this";
}

void run_test(const Arguments& arguments, Console& console) {
  try {
    test_archive(arguments, console);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::damaged && error.code() != ErrorCode::missing_codec) {
      throw;
    }
    console.fail(error);
  }

  if (console.has_reported_damage() && is_regular_file(arguments)) {
    const RepairOutlook outlook = Repair{arguments.operands().front()}.outlook();
    console.say(fmt::format("{}: {}", archive_name(arguments), describe(outlook)));
  }
}

}  // namespace

Command test_command() {
  return {
      .name = "test",
      .operands = "ARCHIVE",
      .min_operands = 1,
      .max_operands = 1,
      .reads_first_operand = true,
      .summary = "verify every byte of an archive",
      .description =
          "Verifies every checksum and decodes every file, writing nothing. If the archive is damaged, "
          "says where, names the files that are affected, says whether it can be repaired, and exits with 3. "
          "Without its passphrase, an encrypted archive has only its stored bytes checked.",
      .options = {at_option, passphrase_file_option, salvage_option, threads_option, memory_option, verbose_option,
                  quiet_option},
      .examples = {"coffret test photos.cft"},
      .run = run_test,
  };
}

}  // namespace coffret::cli
