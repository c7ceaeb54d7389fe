// Finds the command that the arguments name, runs it, and turns what happened into an exit status.
#include <coffret/text.hpp>
#include <coffret/version.hpp>

#include "arguments.hpp"
#include "commands/commands.hpp"
#include "console.hpp"
#include "help.hpp"
#include "signals.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>

namespace coffret::cli {
namespace {

using Words = std::vector<std::string>;

/// If one of the three is closed, the next file opened would take its number, and messages would land in that file.
void occupy_standard_descriptors() {
  for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(descriptor, F_GETFD) < 0) {
      // The wrong direction, so that using it still fails.
      open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
    }
  }
}

bool asks_for_help(const std::string& word) {
  return word == "--help" || word == "-h" || word == "help";
}

void run_command(const Command& command, const Words& words, Console& console) {
  try {
    const Arguments arguments{command, words};
    if (arguments.has("help")) {
      console.print(help_for(command));
    } else {
      command.run(arguments, console);
    }
  } catch (const UsageError& error) {
    throw UsageError{fmt::format("{}\n  see \"coffret {} --help\"", error.what(), command.name)};
  }
}

void dispatch(Words words, Console& console) {
  const std::vector<Command> commands = all_commands();
  if (words.empty()) {
    throw UsageError{"a command is needed\n\n" + overview(commands)};
  }
  if (words[0] == "--version") {
    console.print(fmt::format("coffret {}\n", version()));
    return;
  }
  if (asks_for_help(words[0])) {
    if (words.size() == 1) {
      console.print(overview(commands));
      return;
    }
    words.erase(words.begin());
    words.emplace_back("--help");
  }

  std::vector<Command> group;
  for (const Command& command : commands) {
    const std::size_t length = command.name.find(' ') == std::string_view::npos ? 1 : 2;
    if (words.size() >= length && command.name == (length == 1 ? words[0] : words[0] + " " + words[1])) {
      run_command(command, {words.begin() + static_cast<std::ptrdiff_t>(length), words.end()}, console);
      return;
    }
    if (command.name.starts_with(words[0] + " ")) {
      group.push_back(command);
    }
  }

  if (group.empty()) {
    throw UsageError{fmt::format("\"{}\" is not a command\n  see \"coffret --help\"", printable(words[0]))};
  }
  if (words.size() < 2 || !asks_for_help(words[1])) {
    throw UsageError{fmt::format("\"{0}\" takes one of its commands\n  see \"coffret {0} --help\"", words[0])};
  }
  console.print(overview(group));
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
}  // namespace coffret::cli

int main(int argc, char** argv) {
  using namespace coffret::cli;

  occupy_standard_descriptors();

  // A file size limit is then an error like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);

  Console console;
  report_failure_of(console, [&] { dispatch({argv + std::min(argc, 1), argv + argc}, console); });
  report_failure_of(console, [&] { console.flush(); });

  die_if_interrupted();
  return static_cast<int>(console.status());
}
