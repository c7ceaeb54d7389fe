#include <coffret/repair.hpp>
#include <coffret/text.hpp>

#include "commands/commands.hpp"
#include "options/open_archive.hpp"
#include "program/signals.hpp"

#include <fmt/core.h>
#include <unistd.h>

namespace coffret::cli {
namespace {

void report_repair(RepairOutlook outlook, const std::string& input, const std::string& output, Console& console) {
  if (outlook == RepairOutlook::intact) {
    console.conclude(fmt::format("{}: its stored bytes are intact, and {} is a copy", input, output));
  } else if (outlook == RepairOutlook::repairable) {
    console.conclude(fmt::format("{}: repaired; {} is the original, byte for byte", input, output));
  } else if (outlook == RepairOutlook::loose_tail) {
    console.fail(
        {ErrorCode::damaged, fmt::format("{}: {} has every version up to the last commit, byte for byte, but a "
                                         "later one may be lost",
                                         input, output)});
  } else {
    const char* const cause = outlook == RepairOutlook::no_records
                                  ? "there are no recovery records"
                                  : "the damage is beyond the reach of the recovery records";
    console.fail({ErrorCode::damaged,
                  fmt::format("{}: {}; {} is a new archive of what could be salvaged", input, cause, output)});
  }
}

void run_repair(const Arguments& arguments, Console& console) {
  const std::string& input = arguments.operands()[0];
  const std::string& output = arguments.operands()[1];
  if ((input == "-" && isatty(STDIN_FILENO) != 0) || (output == "-" && isatty(STDOUT_FILENO) != 0)) {
    throw UsageError{"\"-\" is a terminal here; name a file, or redirect it"};
  }

  const ReaderOptions reading = reader_options(arguments, console);
  const Repair repair{input == "-" ? "/dev/stdin" : input,
                      {.replace = arguments.has("force"),
                       .passphrase = reading.passphrase,
                       .ask_passphrase = reading.ask_passphrase,
                       .threads = reading.threads,
                       .codecs = reading.codecs,
                       .name = reading.name,
                       .observer = reading.observer}};

  defer_interrupts();
  if (output == "-") {
    DescriptorSink standard_output{STDOUT_FILENO};
    repair.write(standard_output);
  } else {
    repair.write(output);
  }
  report_repair(repair.outlook(), reading.name, output == "-" ? "the output" : printable(output), console);
}

}  // namespace

Command repair_command() {
  return {
      .name = "repair",
      .operands = "ARCHIVE OUTPUT",
      .min_operands = 2,
      .max_operands = 2,
      .summary = "mend a damaged archive from its recovery records",
      .description =
          "Writes the original archive to OUTPUT, byte for byte, which needs no passphrase. If the damage is beyond "
          "that, OUTPUT is a new archive of all that can be salvaged, what is lost is named, and the exit status is 3. "
          "ARCHIVE is never changed.",
      .options = {{"force", '\0', "", "replace OUTPUT if it exists"},
                  passphrase_file_option,
                  threads_option,
                  quiet_option},
      .examples = {"coffret repair photos.cft photos-repaired.cft"},
      .run = run_repair,
  };
}

}  // namespace coffret::cli
