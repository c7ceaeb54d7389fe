// Reading a passphrase from a file, without leaving copies of it in memory.
#pragma once

#include <coffret/encryption.hpp>

#include "files/input_file.hpp"

#include <string>
#include <string_view>

namespace coffret::cli {

/// A passphrase that an editor has saved must be the one that was typed. A file of random bytes is taken as it is.
SelfWiping<std::string> read_passphrase(InputFile& file);

/// What would keep the same text, as typed on a UTF-8 terminal, from matching these bytes. Empty if there is nothing,
/// or if they are no text at all, as in a key file.
std::string_view hidden_difference_in(std::string_view passphrase);

}  // namespace coffret::cli
