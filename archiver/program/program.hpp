// What runs around every command, in the program and in its helper programs: parsing its arguments, setting up the
// console, and turning an exception into a message and an exit status.
#pragma once

#include "parsing/command.hpp"

#include <functional>
#include <string>
#include <vector>

namespace coffret::cli {

/// Parses the words after the command's name, and runs it or prints its help.
/// `afterwards`, if given, follows a command that has run to its end.
void run_command(const Command& command, const std::vector<std::string>& words, Console& console,
                 void (*afterwards)(const Arguments&, Console&) = nullptr);

/// The body of main(): does the work, says what it throws, and returns the exit status.
int run_program(const std::function<void(Console&)>& work);

}  // namespace coffret::cli
