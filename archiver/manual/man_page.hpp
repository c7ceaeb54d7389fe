// The manual page, made from the same tables of commands as --help, so that the two agree.
#pragma once

#include "parsing/command.hpp"

#include <string>
#include <vector>

namespace coffret::cli {

/// coffret(1), in roff with the man macros.
std::string man_page(const std::vector<Command>& commands);

}  // namespace coffret::cli
