// The text of --help.
#pragma once

#include "command.hpp"

#include <string>

namespace coffret::cli {

/// Lists these commands, which are all of them or those of one group.
std::string overview(const std::vector<Command>& commands);

std::string help_for(const Command& command);

}  // namespace coffret::cli
