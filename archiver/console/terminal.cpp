#include "console/terminal.hpp"

#include "os/environment.hpp"
#include "os/streams.hpp"
#include "os/terminal.hpp"

#include <charconv>
#include <cstdint>
#include <string>

namespace coffret::cli {
namespace {

/// 0 if it is not known.
std::size_t columns_of(int descriptor) {
  if (const std::size_t columns = os::terminal_columns(descriptor); columns > 0) {
    return columns;
  }

  const std::string given = os::environment_variable("COLUMNS");
  std::uint16_t columns = 0;
  std::from_chars(given.data(), given.data() + given.size(), columns);
  return columns;
}

}  // namespace

Terminal Terminal::of(int descriptor) {
  Terminal terminal{.is_terminal = os::is_terminal(descriptor), .takes_utf8 = os::shows_utf8()};
  if (const std::size_t columns = columns_of(descriptor); columns > 0) {
    terminal.columns = columns;
  }

  terminal.can_redraw = terminal.is_terminal && os::terminal_takes_escapes();
  terminal.allows_colour = terminal.can_redraw && os::environment_variable("NO_COLOR").empty();
  return terminal;
}

}  // namespace coffret::cli
