// A description of what an output can show: its width, colours, UTF-8 and a line that is redrawn.
#pragma once

#include <cstddef>

namespace coffret::cli {

/// The defaults are those of a file or a pipe.
struct Terminal {
  bool is_terminal = false;
  std::size_t columns = 80;    ///< a terminal's own width, else COLUMNS, else 80
  bool can_redraw = false;     ///< a terminal whose TERM is set, and not to "dumb"
  bool allows_colour = false;  ///< the same, unless NO_COLOR is set
  bool takes_utf8 = false;     ///< by LC_ALL, LC_CTYPE or LANG, whether it is a terminal or not

  /// As it is now: a window can be resized.
  static Terminal of(int descriptor);
};

}  // namespace coffret::cli
