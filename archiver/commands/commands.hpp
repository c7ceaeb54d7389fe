// Each command is defined in the file of its name.
#pragma once

#include "command.hpp"

namespace coffret::cli {

Command create_command();
Command extract_command();
Command list_command();
Command test_command();
Command info_command();
Command plugin_list_command();

/// In the order of the help.
inline std::vector<Command> all_commands() {
  return {
      create_command(), extract_command(), list_command(), test_command(), info_command(), plugin_list_command(),
  };
}

}  // namespace coffret::cli
