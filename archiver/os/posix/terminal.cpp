#include "os/terminal.hpp"

#include <coffret/error.hpp>
#include <coffret/io.hpp>

#include "os/environment.hpp"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include <clocale>
#include <csignal>
#include <cstring>
#include <cwchar>

namespace coffret::cli::os {
namespace {

/// The longest line that a terminal takes. A string that has this much room never moves, and so leaves no copy.
constexpr std::size_t max_typed_bytes = 4096;

}  // namespace

std::size_t terminal_columns(int descriptor) {
  winsize window{};
  return ioctl(descriptor, TIOCGWINSZ, &window) == 0 ? window.ws_col : 0;
}

bool terminal_takes_escapes() {
  const std::string kind = environment_variable("TERM");
  return !kind.empty() && kind != "dumb";
}

/// The name is what counts: the locale itself is often not installed where a remote terminal has handed it on.
bool shows_utf8() {
  for (const char* const variable : {"LC_ALL", "LC_CTYPE", "LANG"}) {
    if (std::string name = environment_variable(variable); !name.empty()) {
      std::erase(name, '-');
      return strcasestr(name.c_str(), "utf8") != nullptr;
    }
  }
  return false;
}

bool is_in_background() {
  const pid_t foreground = tcgetpgrp(STDERR_FILENO);
  return foreground > 0 && foreground != getpgrp();
}

std::size_t character_columns(std::string_view character) {
  static const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  const locale_t usual = uselocale(utf8);

  wchar_t wide = L'?';
  std::mbstate_t state{};
  std::mbrtowc(&wide, character.data(), character.size(), &state);
  const int columns = wcwidth(wide);

  uselocale(usual);
  return columns < 0 ? 1 : columns;
}

struct HiddenInput::Settings : termios {};

HiddenInput::HiddenInput()
    : descriptor_{open(isatty(STDIN_FILENO) != 0 ? "/dev/stdin" : "/dev/tty", O_RDWR | O_NOCTTY | O_CLOEXEC)},
      before_{std::make_unique<Settings>()} {
  if (descriptor_ < 0 && isatty(STDIN_FILENO) != 0) {
    descriptor_ = dup(STDIN_FILENO);
  }
  is_open_ = tcgetattr(descriptor_, before_.get()) == 0;

  // Ctrl-C ends the line instead of the program, so that the echo can be turned on again first.
  Settings hidden = *before_;
  hidden.c_lflag = (hidden.c_lflag | ICANON) & ~static_cast<tcflag_t>(ECHO | ISIG);
  hidden.c_cc[VEOL] = before_->c_cc[VINTR];
  is_open_ = is_open_ && tcsetattr(descriptor_, TCSANOW, &hidden) == 0;
}

HiddenInput::~HiddenInput() {
  tcsetattr(descriptor_, TCSANOW, before_.get());
  close(descriptor_);
}

SelfWiping<std::string> HiddenInput::ask(const std::string& prompt) {
  DescriptorSink screen{descriptor_};
  screen.write(view_as_bytes(prompt));

  SelfWiping<std::string> line;
  line.reserve(max_typed_bytes);
  std::uint8_t letter = 0;
  DescriptorSource keys{descriptor_};
  while (keys.read({&letter, 1}) == 1 && letter != '\n' && letter != before_->c_cc[VINTR]) {
    line += static_cast<char>(letter);
  }
  screen.write(view_as_bytes("\n"));

  if (letter == before_->c_cc[VINTR]) {
    tcsetattr(descriptor_, TCSANOW, before_.get());
    std::raise(SIGINT);
    throw Error{ErrorCode::cancelled, "interrupted"};
  }
  return line;
}

}  // namespace coffret::cli::os
