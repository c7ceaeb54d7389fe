#include "manual/help.hpp"

#include <fmt/core.h>

#include <sstream>

namespace coffret::cli {
namespace {

constexpr std::size_t line_columns = 80;
constexpr std::size_t option_columns = 30;

/// Continues `start` with the words of `text`, on further lines of the same indentation where needed.
std::string wrapped(std::string start, std::string_view text) {
  const std::size_t indent = start.size();
  std::size_t column = indent;

  std::istringstream words{std::string{text}};
  for (std::string word; words >> word; column += word.size()) {
    if (column > indent && column + 1 + word.size() > line_columns) {
      start += '\n' + std::string(indent, ' ');
      column = indent;
    } else if (column > indent) {
      start += ' ';
      column += 1;
    }
    start += word;
  }
  return start + '\n';
}

std::string describe(const Option& option) {
  const std::string letter = option.letter == '\0' ? "    " : fmt::format("-{}, ", option.letter);
  const std::string form = fmt::format("  {}--{} {}", letter, option.name, option.value_name);
  return wrapped(fmt::format("{:<{}} ", form, option_columns - 1), option.help);
}

}  // namespace

std::string overview(const std::vector<Command>& commands) {
  std::string text = "Usage: coffret COMMAND [OPTION...] [OPERAND...]\n\nCommands:\n";
  for (const Command& command : commands) {
    text += wrapped(fmt::format("  {:<14}", command.name), command.summary);
  }

  text += fmt::format("\nExample:\n  {}\n", commands.front().examples.front());
  if (commands.front().name == "create") {
    text += "\ntar's spellings work too:\n";
    for (const std::string_view example : tar_spelling_examples) {
      text += fmt::format("  {}\n", example);
    }
  }

  text += "\n\"coffret COMMAND --help\" tells more, and \"coffret --version\" gives the release.\n\nExit status:\n";
  for (std::size_t status = 0; status < exit_status_meanings.size(); ++status) {
    text += fmt::format("  {}  {}\n", status, exit_status_meanings[status]);
  }
  return text;
}

std::string help_for(const Command& command) {
  std::string text =
      fmt::format("Usage: coffret {} [OPTION...]{}{}\n\n{}\nOptions:\n", command.name,
                  command.operands.empty() ? "" : " ", command.operands, wrapped("", command.description));

  for (const Option& option : all_options(command)) {
    text += describe(option);
  }

  text += command.examples.size() == 1 ? "\nExample:\n" : "\nExamples:\n";
  for (const std::string_view example : command.examples) {
    text += fmt::format("  {}\n", example);
  }
  return text;
}

}  // namespace coffret::cli
