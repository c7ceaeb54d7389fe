// Finds the command that the arguments name, runs it, and turns what happened into an exit status.
#include <coffret/text.hpp>
#include <coffret/version.hpp>

#include "commands/commands.hpp"
#include "console/console.hpp"
#include "jobs/selection_notes.hpp"
#include "manual/help.hpp"
#include "parsing/arguments.hpp"
#include "parsing/suggestions.hpp"
#include "parsing/tar_spelling.hpp"
#include "program/program.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::cli {
namespace {

using Words = std::vector<std::string>;

bool asks_for_help(const std::string& word) {
  return word == "--help" || word == "-h" || word == "help";
}

/// The command that starts with this word, or those of its group.
std::vector<Command> commands_for(const std::string& word, std::vector<Command> commands) {
  std::erase_if(commands, [&](const Command& each) { return each.name.substr(0, each.name.find(' ')) != word; });
  return commands;
}

void run_named_command(const Words& words, const std::vector<Command>& commands, Console& console) {
  const std::vector<Command> group = commands_for(words[0], commands);
  if (group.empty()) {
    throw UsageError{fmt::format("\"{}\" is not a command{}\n  see \"coffret --help\"", printable(words[0]),
                                 suggest_command(words[0], commands))};
  }

  const std::string two_words = words.size() < 2 ? "" : words[0] + " " + words[1];
  for (const Command& command : group) {
    if (command.name == words[0] || command.name == two_words) {
      run_command(command, {words.begin() + (command.name == words[0] ? 1 : 2), words.end()}, console,
                  note_unused_excludes);
      return;
    }
  }

  if (words.size() < 2 || !asks_for_help(words[1])) {
    throw UsageError{fmt::format("\"{0}\" takes one of its commands{1}\n  see \"coffret {0} --help\"", words[0],
                                 two_words.empty() ? "" : suggest_command(two_words, group))};
  }
  console.print(overview(group));
}

void dispatch(Words words, Console& console) {
  const std::vector<Command> commands = all_commands();
  if (words.empty()) {
    throw UsageError{"a command is needed\n\n" + overview(commands)};
  }
  if (words[0] == "--version") {
    console.print(fmt::format("coffret {}\n", library_version()));
    return;
  }
  if (asks_for_help(words[0]) && words.size() == 1) {
    console.print(overview(commands));
    return;
  }

  // Before tar's other options, -h is its --dereference.
  if (asks_for_help(words[0]) && !(words[0] == "-h" && words[1].starts_with('-'))) {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  if (commands_for(words[0], commands).empty() && is_tar_spelling(words)) {
    words = from_tar_spelling(words, commands);
  }
  run_named_command(words, commands, console);
}

}  // namespace
}  // namespace coffret::cli

int main(int argc, char** argv) {
  using namespace coffret::cli;

  return run_program([&](Console& console) { dispatch({argv + std::min(argc, 1), argv + argc}, console); });
}
