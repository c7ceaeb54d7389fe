// Scripts that make a shell complete commands, options and their values.
#pragma once

#include "parsing/command.hpp"

#include <string>
#include <vector>

namespace coffret::cli {

std::string bash_completion(const std::vector<Command>& commands);
std::string zsh_completion(const std::vector<Command>& commands);
std::string fish_completion(const std::vector<Command>& commands);

}  // namespace coffret::cli
