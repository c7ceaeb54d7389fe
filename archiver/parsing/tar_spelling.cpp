#include "parsing/tar_spelling.hpp"

#include <coffret/text.hpp>

#include "parsing/arguments.hpp"
#include "parsing/tar_options.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <optional>
#include <utility>

namespace coffret::cli {
namespace {

using TarKind = TarOption::Kind;

/// By "-c", "--create" or "--file=a.cft". Null if tar's option is not known here.
const TarOption* find_tar_option(std::string_view typed) {
  const auto* found = std::find_if(tar_options.begin(), tar_options.end(), [&](const TarOption& option) {
    return typed.starts_with("--")
               ? option.name == typed.substr(2) || option.name == typed.substr(2, typed.find('=') - 2)
               : typed.size() == 2 && option.letter == typed[1];
  });
  return found == tar_options.end() ? nullptr : found;
}

const TarOption* find_tar_letter(char letter) {
  return find_tar_option(std::string{'-', letter});
}

bool is_mode_letter(char letter) {
  const TarOption* option = find_tar_letter(letter);
  return option != nullptr && option->kind == TarKind::mode;
}

std::string_view advice_for(const TarOption& option, std::string_view command) {
  const auto* own = std::ranges::find_if(advice_by_command, [&](const CommandAdvice& advice) {
    return advice.option == option.name && advice.command == command;
  });
  return own != advice_by_command.end() ? own->text : option.text;
}

bool is_named_like_tar(std::string_view archive) {
  const std::filesystem::path path{archive};
  const std::string suffix = path.extension().string();
  return suffix == ".tar" || suffix == ".tgz" || suffix == ".tbz2" || suffix == ".txz" || suffix == ".zip" ||
         (path.stem().extension() == ".tar" && suffix != ".cft");
}

class TarLine {
 public:
  TarLine(const std::vector<std::string>& words, const std::vector<Command>& commands)
      : commands_{commands}, unread_{words.begin(), words.end()} {
    // Without a dash, each letter that needs a value takes the next word.
    if (!unread_.front().starts_with('-')) {
      for (const char letter : take_word()) {
        accept(std::string{'-', letter}, std::nullopt);
      }
    }
    while (!unread_.empty()) {
      read_word();
    }
  }

  std::vector<std::string> command_line() const {
    check();

    std::vector<std::string> words{std::string{command_}};
    for (const auto& [name, value] : options_) {
      // A comparison names what differs anyway.
      if (name == "verbose" && command_ == "diff") {
        continue;
      }

      words.push_back(name == "verbose" && command_ == "list" ? "--long" : "--" + name);
      if (value) {
        words.back() += value->empty() ? "" : "=" + *value;
        words.insert(words.end(), value->empty() ? 1 : 0, "");
      }
    }

    words.insert(words.end(), {"--", archive_.value_or("-")});
    words.insert(words.end(), operands_.begin(), operands_.end());
    return words;
  }

 private:
  std::string take_word() {
    std::string word = std::move(unread_.front());
    unread_.pop_front();
    return word;
  }

  void read_word() {
    const std::string word = take_word();

    if (word == "--") {
      operands_.insert(operands_.end(), unread_.begin(), unread_.end());
      unread_.clear();
    } else if (word.starts_with("--")) {
      const std::size_t equals = word.find('=');
      accept(word, equals == std::string::npos ? std::nullopt : std::optional{word.substr(equals + 1)});
    } else if (word.starts_with('-') && word.size() > 1) {
      read_letters(word);
    } else {
      operands_.push_back(word);
    }
  }

  /// The first letter that needs a value takes the rest of the word, if there is any.
  void read_letters(const std::string& word) {
    for (std::size_t position = 1; position < word.size(); ++position) {
      const std::string typed{'-', word[position]};
      if (needs_value(typed) && position + 1 < word.size()) {
        check_attached_value(word, position);
        accept(typed, word.substr(position + 1));
        return;
      }
      accept(typed, std::nullopt);
    }
  }

  /// tar takes "-cfv a.tar dir" for an archive named "v", which nobody has ever meant.
  static void check_attached_value(const std::string& word, std::size_t position) {
    const std::string rest = word.substr(position + 1);
    if (word[position] == 'f' && rest.find_first_not_of("cxtvzjJp") == std::string::npos) {
      throw UsageError{fmt::format("{} would take \"{}\" for the archive's name\n  did you mean \"{}{}f\"?",
                                   printable(word), rest, printable(word.substr(0, position)), rest)};
    }
  }

  /// What the commands call an option that was typed.
  static std::string name_of(const std::string& typed) {
    const TarOption* option = find_tar_option(typed);
    return option != nullptr ? std::string{option->text} : typed.substr(2, typed.find('=') - 2);
  }

  bool needs_value(const std::string& typed) const {
    if (const TarOption* option = find_tar_option(typed); option != nullptr && option->kind == TarKind::archive) {
      return true;
    }

    const auto takes_it = [name = name_of(typed)](const Option& option) {
      return option.name == name && !option.value_name.empty();
    };
    return std::ranges::any_of(common_options, takes_it) || std::ranges::any_of(commands_, [&](const Command& command) {
             return std::ranges::any_of(command.options, takes_it);
           });
  }

  void accept(const std::string& typed, std::optional<std::string> value) {
    const TarOption* option = find_tar_option(typed);
    if (option == nullptr && !typed.starts_with("--")) {
      throw UsageError{
          fmt::format("tar's {} is not supported\n  among tar's letters, Coffret's own options go by their "
                      "long names, such as --threads and --dry-run",
                      printable(typed))};
    }
    if (!value && needs_value(typed)) {
      if (unread_.empty()) {
        throw UsageError{printable(typed) + " needs a value"};
      }
      value = take_word();
    }

    switch (option != nullptr ? option->kind : TarKind::renamed) {
      case TarKind::mode:
        set_command(option->text);
        break;
      case TarKind::archive:
        if (std::exchange(archive_, value)) {
          throw UsageError{"-f is given more than once"};
        }
        break;
      case TarKind::renamed:
        has_path_before_directory_ =
            has_path_before_directory_ || (name_of(typed) == "directory" && !operands_.empty());
        options_.emplace_back(name_of(typed), std::move(value));
        break;
      case TarKind::needless:
        break;
      case TarKind::refused:
        throw UsageError{fmt::format("tar's {} is not supported\n  {}", printable(typed.substr(0, typed.find('='))),
                                     advice_for(*option, command_))};
    }
  }

  void set_command(std::string_view command) {
    if (!command_.empty() && command_ != command) {
      throw UsageError{fmt::format("tar's options ask both to {} and to {}", command_, command)};
    }
    command_ = command;
  }

  /// Refuses what would run, but not as it does in tar.
  void check() const {
    if (command_.empty()) {
      throw UsageError{
          "a command is needed first, or one of tar's -c, -x, -t, -r, -u and -d\n  see \"coffret --help\""};
    }
    if (!archive_ && !operands_.empty() && operands_.front().ends_with(".cft")) {
      throw UsageError{fmt::format("in tar's spelling, the archive follows -f\n  did you mean \"coffret {} {}\"?",
                                   command_, printable(operands_.front()))};
    }
    if (has_path_before_directory_ && (command_ == "create" || command_ == "add")) {
      throw UsageError{"-C holds for every PATH here, and in tar only for later ones\n  put it before the first PATH"};
    }
    const auto is_numeric_owner = [](const auto& option) { return option.first == "numeric-owner"; };
    if (command_ != "extract" && std::ranges::any_of(options_, is_numeric_owner)) {
      throw UsageError{"owners are stored both by name and by number\n  give --numeric-owner when extracting"};
    }
    if (command_ == "create" && archive_ && is_named_like_tar(*archive_)) {
      throw UsageError{
          fmt::format("{0} would be a Coffret archive, whatever its name says\n"
                      "  end the name with .cft; \"coffret convert ARCHIVE {0}\" then writes the other format",
                      printable(*archive_))};
    }
  }

  const std::vector<Command>& commands_;
  std::deque<std::string> unread_;

  std::string_view command_;
  std::optional<std::string> archive_;
  std::vector<std::pair<std::string, std::optional<std::string>>> options_;
  std::vector<std::string> operands_;
  bool has_path_before_directory_ = false;
};

}  // namespace

bool is_tar_spelling(const std::vector<std::string>& words) {
  const std::string& first = words.front();
  if (first.starts_with("--")) {
    return std::ranges::any_of(words, [](const std::string& word) { return find_tar_option(word) != nullptr; }) ||
           std::ranges::any_of(words, [](const std::string& word) {
             return word.size() > 2 && word[0] == '-' && word[1] != '-' && std::ranges::any_of(word, is_mode_letter);
           });
  }
  if (first.starts_with('-')) {
    return first.size() > 1 && find_tar_letter(first[1]) != nullptr;
  }

  // Anything else is more likely a mistyped command.
  return std::ranges::all_of(first, [](char letter) { return find_tar_letter(letter) != nullptr; }) &&
         std::ranges::count_if(first, is_mode_letter) == 1 &&
         (is_mode_letter(first.front()) || first.find('f') != std::string::npos);
}

std::vector<std::string> from_tar_spelling(const std::vector<std::string>& words,
                                           const std::vector<Command>& commands) {
  return TarLine{words, commands}.command_line();
}

std::string advice_on_tar_option(const std::string& typed, std::string_view command,
                                 const std::vector<Option>& options) {
  const TarOption* option = find_tar_option(typed);
  if (option == nullptr || option->kind == TarKind::mode) {
    return "";
  }
  if (option->kind != TarKind::renamed) {
    return fmt::format("\n  {}", advice_for(*option, command));
  }

  const bool is_known = std::ranges::any_of(options, [&](const Option& each) { return each.name == option->text; });
  return is_known ? fmt::format("\n  did you mean \"--{}\"?", option->text) : "";
}

}  // namespace coffret::cli
