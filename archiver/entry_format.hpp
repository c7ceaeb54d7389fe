// An entry as a line of `list`, with its line end.
#pragma once

#include <coffret/entry.hpp>

#include <string>

namespace coffret::cli {

std::string long_line(const Entry& entry);
std::string json_line(const Entry& entry);

}  // namespace coffret::cli
