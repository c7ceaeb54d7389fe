#include "options/passphrase.hpp"

#include <coffret/text.hpp>

#include "console/console.hpp"
#include "console/quantities.hpp"
#include "files/input_file.hpp"
#include "files/saved_text.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <termios.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <memory>

namespace coffret::cli {
namespace {

constexpr std::uint64_t max_passphrase_bytes = std::uint64_t{1} << 20;

/// The longest line that a terminal takes. A string that has this much room never moves, and so leaves no copy.
constexpr std::size_t max_typed_bytes = 4096;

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

  SelfWiping<std::string> ask(const std::string& prompt) {
    const Question question;
    DescriptorSink screen{descriptor_};
    screen.write(view_as_bytes(prompt));

    SelfWiping<std::string> line;
    line.reserve(max_typed_bytes);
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

/// It is read into one place, where a buffer that grows would leave copies.
SelfWiping<std::string> read_secret(InputFile& file) {
  SelfWiping<std::string> content;
  content.resize(max_passphrase_bytes + 1);
  const ByteSpan room{reinterpret_cast<std::uint8_t*>(content.data()), content.size()};

  std::size_t size = 0;
  while (const std::size_t count = file.read(room.subspan(size))) {
    size += count;
    if (size > max_passphrase_bytes) {
      throw Error{ErrorCode::limit_exceeded, file.name() + ": it is larger than " + format_size(max_passphrase_bytes)};
    }
  }
  content.resize(size);
  return content;
}

SelfWiping<std::string> decoded_if_possible(const std::string& saved) {
  try {
    return decode_saved_text(view_as_bytes(saved));
  } catch (const Error&) {
    return saved;
  }
}

/// A passphrase that an editor has saved must be the one that was typed. A file of random bytes is taken as it is.
SelfWiping<std::string> passphrase_in(const std::string& saved) {
  SelfWiping<std::string> text = decoded_if_possible(saved);
  text.resize(text.size() - (text.ends_with("\r\n") ? 2 : text.ends_with('\n') ? 1 : 0));
  return text;
}

/// What would keep the same text, as typed on a UTF-8 terminal, from matching these bytes. Empty if there is nothing,
/// or if they are no text at all, as in a key file.
std::string_view hidden_difference_in(std::string_view passphrase) {
  const auto is_control = [](unsigned char byte) { return byte > 0 && byte < ' ' && std::isspace(byte) == 0; };
  if (std::ranges::any_of(passphrase, is_control)) {
    return "";
  }

  if (const std::size_t zeros = std::ranges::count(passphrase, '\0'); zeros > 0) {
    return zeros < passphrase.size() / 3 ? ""
                                         : "seems to be UTF-16 without a byte-order mark, and is taken byte for byte, "
                                           "so the same text will not match when it is typed";
  }
  if (!is_valid_utf8(passphrase)) {
    return "is not UTF-8 but perhaps in an old code page, and is taken byte for byte, so the same text in UTF-8 will "
           "not match";
  }
  if (passphrase.find_last_not_of(" \t\r\n") != passphrase.size() - 1) {
    return "ends with white space or a blank line, which counts as part of it";
  }
  if (passphrase.find_first_not_of(" \t\r\n") != 0) {
    return "starts with white space or a blank line, which counts as part of it";
  }
  return "";
}

}  // namespace

SelfWiping<std::optional<std::string>> passphrase_from_file(const Arguments& arguments, Console& console,
                                                            std::string_view option) {
  SelfWiping<std::optional<std::string>> passphrase;
  const std::optional<std::string> path = arguments.text(option);
  if (!path) {
    return passphrase;
  }

  InputFile file{*path};
  if (passphrase.emplace(passphrase_in(read_secret(file))).empty()) {
    throw UsageError{file.name() + ": the passphrase is empty"};
  }
  if (const std::string_view difference = hidden_difference_in(*passphrase); !difference.empty()) {
    console.note(fmt::format("{}: the passphrase {}", file.name(), difference));
  }
  return passphrase;
}

AskPassphrase asking_on_terminal(std::string prompt) {
  return [prompt = std::move(prompt)]() -> std::optional<std::string> {
    HiddenInput terminal;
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

  HiddenInput terminal;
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
