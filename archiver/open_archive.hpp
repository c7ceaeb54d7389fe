// Opening the ARCHIVE operand of a reading command.
#pragma once

#include <coffret/reader.hpp>

#include "arguments.hpp"
#include "console.hpp"

#include <string>

namespace coffret::cli {

inline constexpr Option salvage_option{"salvage", '\0', "",
                                       "find what survives of a damaged archive by scanning, without its index"};

/// Printable.
std::string archive_name(const Arguments& arguments);

Reader open_archive(const Arguments& arguments, Console& console);
Reader open_archive(const Arguments& arguments, Console& console, bool salvage);

}  // namespace coffret::cli
