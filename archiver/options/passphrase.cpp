#include "options/passphrase.hpp"

#include <coffret/text.hpp>

#include "console/console.hpp"
#include "files/passphrase_file.hpp"
#include "os/terminal.hpp"

#include <fmt/core.h>

#include <memory>

namespace coffret::cli {

SelfWiping<std::optional<std::string>> passphrase_from_file(const Arguments& arguments, Console& console,
                                                            std::string_view option) {
  SelfWiping<std::optional<std::string>> passphrase;
  const std::optional<std::string> path = arguments.text(option);
  if (!path) {
    return passphrase;
  }

  InputFile file{*path};
  if (passphrase.emplace(read_passphrase(file)).empty()) {
    throw UsageError{file.name() + ": the passphrase is empty"};
  }
  if (const std::string_view difference = hidden_difference_in(*passphrase); !difference.empty()) {
    console.note(fmt::format("{}: the passphrase {}", file.name(), difference));
  }
  return passphrase;
}

AskPassphrase asking_on_terminal(std::string prompt) {
  return [prompt = std::move(prompt)]() -> std::optional<std::string> {
    const Question question;
    os::HiddenInput terminal;
    if (!terminal.is_open()) {
      return std::nullopt;
    }

    SelfWiping<std::string> answer = terminal.ask(prompt);
    return answer.empty() ? std::nullopt : std::optional<std::string>{std::move(answer)};
  };
}

AskPassphrase asking_once(AskPassphrase ask) {
  if (!ask) {
    return ask;
  }

  using Answer = SelfWiping<std::optional<std::string>>;
  return [ask = std::move(ask), answer = std::make_shared<std::optional<Answer>>()]() -> std::optional<std::string> {
    return answer->has_value() ? answer->value() : answer->emplace(ask());
  };
}

SelfWiping<std::string> new_passphrase(const Arguments& arguments, Console& console, const std::string& archive_name,
                                       std::string_view option) {
  if (SelfWiping<std::optional<std::string>> saved = passphrase_from_file(arguments, console, option)) {
    return std::move(*saved);
  }

  const Question question;
  os::HiddenInput terminal;
  if (!terminal.is_open()) {
    throw UsageError{fmt::format("--encrypt needs a passphrase, from a terminal or --{}", option)};
  }

  SelfWiping<std::string> passphrase = terminal.ask(fmt::format("New passphrase for {}: ", archive_name));
  if (passphrase.empty()) {
    throw UsageError{"the passphrase is empty"};
  }
  if (terminal.ask("The same again: ") != passphrase) {
    throw UsageError{"the two passphrases differ"};
  }
  if (!is_valid_utf8(passphrase)) {
    console.note("this terminal does not send UTF-8, so the same passphrase will not match on one that does");
  }
  return passphrase;
}

}  // namespace coffret::cli
