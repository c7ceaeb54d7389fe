#include "program/program.hpp"

#include <coffret/text.hpp>

#include "console/console.hpp"
#include "manual/help.hpp"
#include "os/signals.hpp"
#include "os/streams.hpp"
#include "parsing/arguments.hpp"
#include "parsing/suggestions.hpp"
#include "program/standard_input.hpp"

#include <fmt/core.h>

namespace coffret::cli {
namespace {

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
  os::prepare_streams();

  Console console;
  report_failure_of(console, [&] { work(console); });
  report_failure_of(console, [&] { console.flush(); });

  os::die_if_interrupted();
  return static_cast<int>(console.status());
}

}  // namespace coffret::cli
