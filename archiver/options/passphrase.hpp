// Passphrases come from a file or the terminal. An argument would show in the list of processes.
#pragma once

#include <coffret/encryption.hpp>

#include "parsing/arguments.hpp"

#include <optional>
#include <string>

namespace coffret::cli {

inline constexpr Option passphrase_file_option{"passphrase-file", '\0', "FILE",
                                               "take the passphrase from FILE, and not from the terminal"};

/// The content of the file that this option names, without one final line end.
SelfWiping<std::optional<std::string>> passphrase_from_file(const Arguments& arguments, Console& console,
                                                            std::string_view option = passphrase_file_option.name);

/// Gives nothing if there is no terminal, or the answer is empty.
AskPassphrase asking_on_terminal(std::string prompt);

/// It and all its copies go by the first answer, which is wiped with the last of them.
AskPassphrase asking_once(AskPassphrase ask);

/// From the file or else, twice, from the terminal. `archive_name` is printable.
SelfWiping<std::string> new_passphrase(const Arguments& arguments, Console& console, const std::string& archive_name,
                                       std::string_view option = passphrase_file_option.name);

}  // namespace coffret::cli
