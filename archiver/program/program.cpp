#include "program/program.hpp"

#include <coffret/text.hpp>

#include "console/console.hpp"
#include "console/signals.hpp"
#include "manual/help.hpp"
#include "options/standard_input.hpp"
#include "parsing/arguments.hpp"
#include "parsing/suggestions.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <csignal>

namespace coffret::cli {
namespace {

/// If one of the three is closed, the next file opened would take its number, and messages would land in that file.
void occupy_standard_descriptors() {
  for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(descriptor, F_GETFD) < 0) {
      // The wrong direction, so that using it still fails.
      open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
    }
  }
}

void prepare_console(Console& console, const Arguments& arguments) {
  arguments.allow_one_of({"verbose", "quiet"});
  console.set_verbosity(arguments.has("verbose") ? Verbosity::verbose
                        : arguments.has("quiet") ? Verbosity::quiet
                                                 : Verbosity::normal);
  console.exchange_adviser(
      [arguments](const Error& error, const std::string& path) { return suggest_for_error(error, path, arguments); });
}

template <class Step>
void report_failure_of(Console& console, Step&& step) {
  try {
    step();
  } catch (const Error& error) {
    console.fail(error);
  } catch (const std::bad_alloc&) {
    console.fail({ErrorCode::system, "out of memory"});
  } catch (const std::exception& exception) {
    console.fail({ErrorCode::system, printable(exception.what())});
  }
}

}  // namespace

void run_command(const Command& command, const std::vector<std::string>& words, Console& console,
                 void (*afterwards)(const Arguments&, Console&)) {
  try {
    const Arguments arguments{command, words};
    if (arguments.has("help")) {
      console.print(help_for(command));
    } else {
      check_standard_input(arguments,
                           command.reads_first_operand && is_standard_input(arguments.operands().front()) ? 1 : 0);
      prepare_console(console, arguments);
      command.run(arguments, console);
      if (afterwards != nullptr) {
        afterwards(arguments, console);
      }
    }
  } catch (const UsageError& error) {
    throw UsageError{fmt::format("{}\n  see \"coffret {} --help\"", error.what(), command.name)};
  }
}

int run_program(const std::function<void(Console&)>& work) {
  occupy_standard_descriptors();

  // A file size limit is then an error like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);

  Console console;
  report_failure_of(console, [&] { work(console); });
  report_failure_of(console, [&] { console.flush(); });

  die_if_interrupted();
  return static_cast<int>(console.status());
}

}  // namespace coffret::cli
