// What to suggest when a command, an option, a codec or a path is not there. Each function gives further lines for the
// message, or nothing.
#pragma once

#include <coffret/error.hpp>
#include <coffret/reader.hpp>

#include "parsing/arguments.hpp"

#include <string>
#include <vector>

namespace coffret::cli {

/// `typed` is one word, or two if the first names a group of commands.
std::string suggest_command(const std::string& typed, const std::vector<Command>& commands);

/// `typed` has its dashes.
std::string suggest_option(const std::string& typed, std::string_view command, const std::vector<Option>& options);

/// For a missing codec or file. `path` is the one that the error is about, if that is known.
std::string suggest_for_error(const Error& error, const std::string& path, const Arguments& arguments);

/// Reads the whole catalog.
std::string suggest_entry(const std::string& typed, const Reader& reader);

/// The same for the archive in this file. `options` may ask for its passphrase.
std::string suggest_entry(const std::string& typed, const std::string& archive, SelfWiping<ReaderOptions> options);

}  // namespace coffret::cli
