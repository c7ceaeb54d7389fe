#include "manual/completions.hpp"

#include "manual/help.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace coffret::cli {
namespace {

/// What a value can be completed to, going by its name in the help.
struct Candidates {
  enum class Kind { nothing, files, directories, codecs, words };

  Kind kind = Kind::nothing;
  std::string words;  ///< with spaces between them
};

Candidates candidates_for(std::string_view value_name) {
  const auto has = [&](std::string_view part) { return value_name.find(part) != std::string_view::npos; };

  if (has("|") && value_name.front() >= 'a') {
    std::string words{value_name};
    std::replace(words.begin(), words.end(), '|', ' ');
    return {Candidates::Kind::words, words};
  }
  if (value_name == "VERSION") {
    return {Candidates::Kind::words, "latest"};
  }
  return {value_name == "DIR"          ? Candidates::Kind::directories
          : value_name == "SPEC"       ? Candidates::Kind::codecs
          : has("FILE") || has("PATH") ? Candidates::Kind::files
                                       : Candidates::Kind::nothing};
}

Candidates candidates_for_operands(const Command& command) {
  const Candidates candidates = candidates_for(command.operands);
  return command.max_operands == 0 || candidates.kind == Candidates::Kind::words ? candidates
                                                                                 : Candidates{Candidates::Kind::files};
}

struct MenuItem {
  std::string_view word;
  std::string summary;
};

/// The words that can follow "coffret", under "", and those that can follow each group's name.
std::map<std::string_view, std::vector<MenuItem>> command_menus(const std::vector<Command>& commands) {
  std::map<std::string_view, std::vector<MenuItem>> menus;
  for (const Command& command : commands) {
    const std::size_t space = command.name.find(' ');
    const std::string_view group = space == std::string_view::npos ? "" : command.name.substr(0, space);
    if (!group.empty() && !menus.contains(group)) {
      menus[""].push_back({group, fmt::format("the {} commands", group)});
    }
    menus[group].push_back({command.name.substr(space + 1), std::string{command.summary}});
  }
  return menus;
}

std::string with_backslashes(std::string_view text, std::string_view special) {
  std::string escaped;
  for (const char letter : text) {
    escaped += special.find(letter) == std::string_view::npos ? "" : "\\";
    escaped += letter;
  }
  return escaped;
}

/// Replaces the lines "@MENUS@" and "@COMMANDS@".
std::string filled_in(std::string_view script, const std::string& menus, const std::string& commands) {
  std::string text{script};
  text.replace(text.find("@MENUS@\n"), 8, menus);
  return text.replace(text.find("@COMMANDS@\n"), 11, commands);
}

constexpr std::string_view bash_script = R"script(# Made by "coffret generate bash".

_coffret_offer() {
  case $1 in
    files) compopt -o default ;;
    directories) compopt -o dirnames ;;
    codecs) _coffret_offer "$(command coffret generate codecs 2>/dev/null)" ;;
    *) mapfile -t COMPREPLY < <(compgen -W "$1" -- "$current") ;;
  esac
}

_coffret() {
  local current=$2 previous=$3 options='' offer=files
  COMPREPLY=()

  # Bash splits --name=value into three words.
  if [[ $previous == = ]]; then
    previous=${COMP_WORDS[COMP_CWORD - 2]}
  elif [[ ${COMP_WORDS[COMP_CWORD]} == = ]]; then
    previous=${COMP_WORDS[COMP_CWORD - 1]} current=''
  fi

  case "${COMP_WORDS[*]:1:COMP_CWORD-1} " in
@MENUS@
@COMMANDS@
  esac

  if [[ $current == -* ]]; then
    offer=$options
  fi
  _coffret_offer "$offer"
}

complete -F _coffret coffret
)script";

std::string bash_candidates(const Candidates& candidates) {
  constexpr std::array<std::string_view, 5> names{"", "files", "directories", "codecs", ""};
  return fmt::format("offer='{}{}'", names[static_cast<std::size_t>(candidates.kind)], candidates.words);
}

std::string bash_case(const Command& command) {
  std::vector<std::string> names;
  std::string values;
  for (const Option& option : all_options(command)) {
    names.push_back(fmt::format("--{}", option.name));
    if (!option.value_name.empty()) {
      values += fmt::format("        {}{}) {} ;;\n", option.letter == '\0' ? "" : fmt::format("-{} | ", option.letter),
                            names.back(), bash_candidates(candidates_for(option.value_name)));
    }
  }

  return fmt::format(
      "    '{} '*)\n      options='{}'\n      case $previous in\n{}        *) {} ;;\n      esac\n      ;;\n",
      command.name, fmt::join(names, " "), values, bash_candidates(candidates_for_operands(command)));
}

constexpr std::string_view zsh_script = R"script(#compdef coffret
# Made by "coffret generate zsh".

_coffret_codecs() {
  local expl
  _wanted codecs expl codec compadd -- ${(f)"$(command coffret generate codecs 2>/dev/null)"}
}

_coffret() {
  local -a menu

  case "${words[2,CURRENT-1]} " in
@MENUS@
@COMMANDS@
    *) _files ;;
  esac
}

if [[ $funcstack[1] == _coffret ]]; then
  _coffret "$@"
else
  compdef _coffret coffret
fi
)script";

std::string in_double_quotes(std::string_view text) {
  return '"' + with_backslashes(text, "\\\"$`") + '"';
}

std::string zsh_action(const Candidates& candidates) {
  constexpr std::array<std::string_view, 4> actions{" ", "_files", "_files -/", "_coffret_codecs"};
  return candidates.kind == Candidates::Kind::words ? "(" + candidates.words + ")"
                                                    : std::string{actions[static_cast<std::size_t>(candidates.kind)]};
}

std::string zsh_case(const Command& command) {
  std::vector<std::string> specs;
  for (const Option& option : all_options(command)) {
    const bool has_value = !option.value_name.empty();
    const std::string_view repeats = option.repeats ? "*" : "";
    const std::string rest = fmt::format("[{}]", with_backslashes(option.help, "[]")) +
                             (has_value ? fmt::format(":{}:{}", with_backslashes(option.value_name, ":"),
                                                      zsh_action(candidates_for(option.value_name)))
                                        : "");

    specs.push_back(in_double_quotes(fmt::format("{}--{}{}{}", repeats, option.name, has_value ? "=" : "", rest)));
    if (option.letter != '\0') {
      specs.push_back(in_double_quotes(fmt::format("{}-{}{}{}", repeats, option.letter, has_value ? "+" : "", rest)));
    }
  }
  if (command.max_operands > 0) {
    specs.push_back(in_double_quotes(fmt::format("*:operand:{}", zsh_action(candidates_for_operands(command)))));
  }

  return fmt::format(
      "    '{0} '*)\n      shift {1} words\n      (( CURRENT -= {1} ))\n      _arguments -s -S \\\n        {2}\n      "
      ";;\n",
      command.name, 1 + std::ranges::count(command.name, ' '), fmt::join(specs, " \\\n        "));
}

constexpr std::string_view fish_script = R"script(# Made by "coffret generate fish".

# Whether the words before the cursor, each with a space after it, match this glob.
function __coffret_is_at
    string match -q -- "coffret $argv[1]" (string join ' ' -- coffret (commandline -opc)[2..-1] '')
end

@MENUS@
@COMMANDS@
)script";

std::string in_fish_quotes(std::string_view text) {
  return '\'' + with_backslashes(text, "\\'") + '\'';
}

/// `when` is a glob for the words after "coffret".
std::string fish_line(const std::string& when, const std::string& what) {
  return fmt::format("complete -c coffret -n '__coffret_is_at \"{}\"' {}\n", when, what);
}

std::string fish_candidates(const Candidates& candidates) {
  constexpr std::array<std::string_view, 4> flags{"-f", "-F", "-f -a '(__fish_complete_directories)'",
                                                  "-f -a '(command coffret generate codecs 2>/dev/null)'"};
  return candidates.kind == Candidates::Kind::words ? "-f -a " + in_fish_quotes(candidates.words)
                                                    : std::string{flags[static_cast<std::size_t>(candidates.kind)]};
}

std::string fish_lines(const Command& command) {
  const std::string when = fmt::format("{} *", command.name);
  const Candidates operands = candidates_for_operands(command);
  std::string text =
      operands.kind == Candidates::Kind::files ? "\n" : "\n" + fish_line(when, fish_candidates(operands));

  for (const Option& option : all_options(command)) {
    const std::string letter = option.letter == '\0' ? "" : fmt::format("-s {} ", option.letter);
    const std::string value =
        option.value_name.empty() ? "" : " -r " + fish_candidates(candidates_for(option.value_name));
    text += fish_line(when, fmt::format("{}-l {}{} -d {}", letter, option.name, value, in_fish_quotes(option.help)));
  }
  return text;
}

}  // namespace

std::string bash_completion(const std::vector<Command>& commands) {
  std::string menus;
  for (const auto& [group, items] : command_menus(commands)) {
    std::vector<std::string_view> words(items.size());
    std::ranges::transform(items, words.begin(), &MenuItem::word);
    menus += fmt::format("    '{} ') offer='{}' options='--help{}' ;;\n", group, fmt::join(words, " "),
                         group.empty() ? " --version" : "");
  }

  std::string cases;
  for (const Command& command : commands) {
    cases += bash_case(command);
  }
  return filled_in(bash_script, menus, cases);
}

std::string zsh_completion(const std::vector<Command>& commands) {
  std::string menus;
  for (const auto& [group, items] : command_menus(commands)) {
    menus += fmt::format("    '{} ')\n      menu=(\n", group);
    for (const MenuItem& item : items) {
      menus += fmt::format("        {}\n", in_double_quotes(fmt::format("{}:{}", item.word, item.summary)));
    }
    menus += "      )\n      _describe command menu\n      ;;\n";
  }

  std::string cases;
  for (const Command& command : commands) {
    cases += zsh_case(command);
  }
  return filled_in(zsh_script, menus, cases);
}

std::string fish_completion(const std::vector<Command>& commands) {
  std::string menus;
  for (const auto& [group, items] : command_menus(commands)) {
    for (const MenuItem& item : items) {
      menus += fish_line(group.empty() ? "" : fmt::format("{} ", group),
                         fmt::format("-f -a {} -d {}", item.word, in_fish_quotes(item.summary)));
    }
  }

  std::string lines;
  for (const Command& command : commands) {
    lines += fish_lines(command);
  }
  return filled_in(fish_script, menus, lines);
}

}  // namespace coffret::cli
