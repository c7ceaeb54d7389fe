// Puts the SDK's remedies into words. The SDK knows no flags and no commands, so it gives its advice as a value.
#pragma once

#include <coffret/error.hpp>

#include <string>

namespace coffret::cli {

/// What follows the message that has this remedy: the rest of its sentence, a further line, or nothing.
std::string advice_for(Remedy remedy);

/// The error's message with that advice. Use it in place of `what()` for all that a user will read.
std::string full_message(const Error& error);

}  // namespace coffret::cli
