// A command that needs a large library runs in a program of its own, libexec/coffret/coffret-NAME, so that coffret
// itself starts quickly and works without that library. Both programs have the command's table.
#pragma once

#include "parsing/command.hpp"

namespace coffret::cli {

/// The `run` of such a command: replaces this process with the helper program, which gets the same arguments.
[[noreturn]] void start_helper_program(const Arguments& arguments, Console& console);

/// The helper program's main(). `run` does the command's work.
int helper_main(Command command, void (*run)(const Arguments&, Console&), int argc, char** argv);

}  // namespace coffret::cli
