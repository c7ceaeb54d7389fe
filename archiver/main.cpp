// Finds the command that the arguments name, runs it, and turns what happened into an exit status.
#include <coffret/text.hpp>
#include <coffret/version.hpp>

#include "arguments.hpp"
#include "commands/commands.hpp"
#include "console.hpp"
#include "help.hpp"
#include "program.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::cli {
namespace {

using Words = std::vector<std::string>;

bool asks_for_help(const std::string& word) {
  return word == "--help" || word == "-h" || word == "help";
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

}  // namespace
}  // namespace coffret::cli

int main(int argc, char** argv) {
  using namespace coffret::cli;

  return run_program([&](Console& console) { dispatch({argv + std::min(argc, 1), argv + argc}, console); });
}
