#include "options/passphrase.hpp"

#include <coffret/text.hpp>

#include "console/console.hpp"
#include "files/input_file.hpp"
#include "files/saved_text.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <termios.h>
#include <unistd.h>

#include <csignal>
#include <memory>

namespace coffret::cli {
namespace {

constexpr std::uint64_t max_passphrase_bytes = std::uint64_t{1} << 20;

/// The terminal, without echo for as long as this lives. Standard input may be busy with an archive.
class HiddenInput {
 public:
  HiddenInput()
      : descriptor_{open(isatty(STDIN_FILENO) != 0 ? "/dev/stdin" : "/dev/tty", O_RDWR | O_NOCTTY | O_CLOEXEC)} {
    if (descriptor_ < 0 && isatty(STDIN_FILENO) != 0) {
      descriptor_ = dup(STDIN_FILENO);
    }
    is_open_ = tcgetattr(descriptor_, &before_) == 0;

    // Ctrl-C ends the line instead of the program, so that the echo can be turned on again first.
    termios hidden = before_;
    hidden.c_lflag = (hidden.c_lflag | ICANON) & ~static_cast<tcflag_t>(ECHO | ISIG);
    hidden.c_cc[VEOL] = before_.c_cc[VINTR];
    is_open_ = is_open_ && tcsetattr(descriptor_, TCSANOW, &hidden) == 0;
  }

  HiddenInput(const HiddenInput&) = delete;
  HiddenInput& operator=(const HiddenInput&) = delete;

  ~HiddenInput() {
    tcsetattr(descriptor_, TCSANOW, &before_);
    close(descriptor_);
  }

  bool is_open() const { return is_open_; }

  std::string ask(const std::string& prompt) {
    const Question question;
    DescriptorSink screen{descriptor_};
    screen.write(view_as_bytes(prompt));

    std::string line;
    std::uint8_t letter = 0;
    DescriptorSource keys{descriptor_};
    while (keys.read({&letter, 1}) == 1 && letter != '\n' && letter != before_.c_cc[VINTR]) {
      line += static_cast<char>(letter);
    }
    screen.write(view_as_bytes("\n"));

    if (letter == before_.c_cc[VINTR]) {
      tcsetattr(descriptor_, TCSANOW, &before_);
      std::raise(SIGINT);
      throw Error{ErrorCode::cancelled, "interrupted"};
    }
    return line;
  }

 private:
  int descriptor_;
  termios before_{};
  bool is_open_ = false;
};

/// A passphrase that an editor has saved must be the one that was typed. A file of random bytes is taken as it is.
std::string passphrase_in(ByteView saved) {
  std::string text;
  try {
    text = decode_saved_text(saved);
  } catch (const Error&) {
    text = view_as_text(saved);
  }

  text.resize(text.size() - (text.ends_with("\r\n") ? 2 : text.ends_with('\n') ? 1 : 0));
  return text;
}

}  // namespace

std::optional<std::string> passphrase_from_file(const Arguments& arguments, Console& console, std::string_view option) {
  const std::optional<std::string> path = arguments.text(option);
  if (!path) {
    return std::nullopt;
  }

  InputFile file{*path};
  std::string passphrase = passphrase_in(file.read_all(max_passphrase_bytes));
  if (passphrase.empty()) {
    throw UsageError{file.name() + ": the passphrase is empty"};
  }

  // Nobody sees it in an editor, so nobody would type it.
  if (is_valid_utf8(passphrase) && passphrase.find_last_not_of(" \t\r\n") != passphrase.size() - 1) {
    console.note(file.name() + ": the passphrase ends with white space or a blank line, which counts as part of it");
  }
  return passphrase;
}

AskPassphrase asking_on_terminal(std::string prompt) {
  return [prompt = std::move(prompt)]() -> std::optional<std::string> {
    HiddenInput terminal;
    std::string answer = terminal.is_open() ? terminal.ask(prompt) : "";
    return answer.empty() ? std::nullopt : std::optional{std::move(answer)};
  };
}

AskPassphrase asking_once(AskPassphrase ask) {
  if (!ask) {
    return ask;
  }
  return [ask = std::move(ask), answer = std::make_shared<std::optional<std::optional<std::string>>>()] {
    return answer->has_value() ? answer->value() : answer->emplace(ask());
  };
}

std::string new_passphrase(const Arguments& arguments, Console& console, const std::string& archive_name,
                           std::string_view option) {
  if (std::optional<std::string> saved = passphrase_from_file(arguments, console, option)) {
    return *std::move(saved);
  }

  HiddenInput terminal;
  if (!terminal.is_open()) {
    throw UsageError{fmt::format("--encrypt needs a passphrase, from a terminal or --{}", option)};
  }

  std::string passphrase = terminal.ask(fmt::format("New passphrase for {}: ", archive_name));
  if (passphrase.empty()) {
    throw UsageError{"the passphrase is empty"};
  }
  if (terminal.ask("The same again: ") != passphrase) {
    throw UsageError{"the two passphrases differ"};
  }
  return passphrase;
}

}  // namespace coffret::cli
