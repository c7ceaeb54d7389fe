// The options of the commands that read an archive, whose first operand names it.
#pragma once

#include <coffret/reader.hpp>

#include "console/console.hpp"
#include "options/memory.hpp"
#include "options/passphrase.hpp"
#include "parsing/arguments.hpp"

#include <string>

namespace coffret::cli {

inline constexpr Option salvage_option{"salvage", '\0', "",
                                       "find what survives of a damaged archive by scanning, without its index"};

inline constexpr Option at_option{"at", '\0', "VERSION", "read this version: a number from 1, or \"latest\""};

/// Printable.
std::string archive_name(const Arguments& arguments);

/// The version that this option names.
std::optional<std::uint32_t> version_option(const Arguments& arguments, std::string_view option);

SelfWiping<ReaderOptions> reader_options(const Arguments& arguments, Console& console);

}  // namespace coffret::cli
