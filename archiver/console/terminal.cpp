#include "console/terminal.hpp"

#include "console/lower_case.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <charconv>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>

namespace coffret::cli {
namespace {

std::string_view environment_variable(const char* name) {
  const char* const value = std::getenv(name);
  return value == nullptr ? "" : value;
}

/// The name is what counts: the locale itself is often not installed where a remote terminal has passed it on.
bool locale_names_utf8() {
  for (const char* const variable : {"LC_ALL", "LC_CTYPE", "LANG"}) {
    if (std::string name{environment_variable(variable)}; !name.empty()) {
      std::erase(name, '-');
      return in_lower_case(name).find("utf8") != std::string::npos;
    }
  }
  return false;
}

/// 0 if it is not known.
std::size_t columns_of(int descriptor) {
  if (winsize window{}; ioctl(descriptor, TIOCGWINSZ, &window) == 0 && window.ws_col > 0) {
    return window.ws_col;
  }

  const std::string_view given = environment_variable("COLUMNS");
  std::uint16_t columns = 0;
  std::from_chars(given.data(), given.data() + given.size(), columns);
  return columns;
}

}  // namespace

Terminal Terminal::of(int descriptor) {
  Terminal terminal{.is_terminal = isatty(descriptor) != 0, .takes_utf8 = locale_names_utf8()};
  if (const std::size_t columns = columns_of(descriptor); columns > 0) {
    terminal.columns = columns;
  }

  const std::string_view kind = environment_variable("TERM");
  terminal.can_redraw = terminal.is_terminal && !kind.empty() && kind != "dumb";
  terminal.allows_colour = terminal.can_redraw && environment_variable("NO_COLOR").empty();
  return terminal;
}

}  // namespace coffret::cli
