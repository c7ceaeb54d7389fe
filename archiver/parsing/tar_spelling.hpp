// tar's command line, such as "-cf a.cft dir" or "xvf a.cft -C out", in place of a command.
#pragma once

#include "parsing/command.hpp"

#include <string>
#include <vector>

namespace coffret::cli {

/// For words of which the first is no command.
bool is_tar_spelling(const std::vector<std::string>& words);

/// The same job as a command's name and arguments. Long options that only Coffret has are passed on. Throws a
/// UsageError that says what to use for what cannot be done like tar.
std::vector<std::string> from_tar_spelling(const std::vector<std::string>& words, const std::vector<Command>& commands);

/// For one of tar's options, with its dashes, that was given to a command with these options: a further line for the
/// message, or nothing.
std::string advice_on_tar_option(const std::string& typed, std::string_view command,
                                 const std::vector<Option>& options);

}  // namespace coffret::cli
