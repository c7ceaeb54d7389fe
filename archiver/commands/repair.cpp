#include <coffret/repair.hpp>

#include <coffret/text.hpp>

#include "commands/commands.hpp"
#include "files/archive_operand.hpp"
#include "files/output_file.hpp"
#include "jobs/open_archive.hpp"
#include "os/signals.hpp"
#include "os/streams.hpp"

#include <fmt/core.h>

namespace coffret::cli {
namespace {

void report_repair(RepairOutlook outlook, const std::string& input, const std::string& output, Console& console) {
  if (outlook == RepairOutlook::intact) {
    console.conclude(fmt::format("{}: its stored bytes are intact, and {} is a copy", input, output));
  } else if (outlook == RepairOutlook::repairable) {
    console.conclude(fmt::format("{}: repaired; {} is the archive as it was written, byte for byte", input, output));
  } else if (outlook == RepairOutlook::loose_tail) {
    console.fail(
        {ErrorCode::damaged, fmt::format("{}: {} has every finished version, and what could be read after them, but a "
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

Repair assess_damage(const Arguments& arguments, Console& console) {
  const std::string& input = arguments.operands().front();
  refuse_terminal_as_input(input);

  const SelfWiping<ReaderOptions> reading = reader_options(arguments, console);
  try {
    return Repair{input == "-" ? os::standard_input_path : input,
                  SelfWiping{RepairOptions{.replace = arguments.has("force"),
                                           .passphrase = reading.passphrase,
                                           .ask_passphrase = reading.ask_passphrase,
                                           .threads = reading.threads,
                                           .codecs = reading.codecs,
                                           .name = reading.name,
                                           .observer = reading.observer,
                                           .memory_bytes = reading.memory_bytes}}};
  } catch (const Error& error) {
    explain_foreign_archive(error, arguments);
    throw;
  }
}

void run_repair(const Arguments& arguments, Console& console) {
  const std::string& output = arguments.operands().back();
  refuse_terminal_as_output(output);
  const Repair repair = assess_damage(arguments, console);

  os::defer_interrupts();
  if (output == "-") {
    DescriptorSink standard_output{os::standard_output};
    repair.write(standard_output);
  } else {
    keep_as_private_as(arguments.operands().front());
    repair.write(output);
  }
  report_repair(repair.outlook(), archive_name(arguments), output == "-" ? "the output" : printable(output), console);
}

}  // namespace

Command repair_command() {
  return {
      .name = "repair",
      .operands = "ARCHIVE OUTPUT",
      .min_operands = 2,
      .max_operands = 2,
      .reads_first_operand = true,
      .summary = "mend a damaged archive from its recovery records",
      .description =
          "Writes the original archive to OUTPUT, byte for byte, which needs no passphrase. If the damage is beyond "
          "that, OUTPUT is a new archive of all that can be salvaged, what is lost is named, and the exit status is 3. "
          "ARCHIVE is never changed.",
      .options = {replace_output_option, passphrase_file_option, threads_option, memory_option, quiet_option},
      .examples = {"coffret repair photos.cft photos-repaired.cft"},
      .run = run_repair,
  };
}

}  // namespace coffret::cli
