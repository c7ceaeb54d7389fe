// The text of --help.
#pragma once

#include "parsing/command.hpp"

#include <array>
#include <string>

namespace coffret::cli {

/// By number.
inline constexpr std::array<std::string_view, 6> exit_status_meanings{
    "done",
    "done, but some entries were skipped, changed or differ; each is named",
    "wrong usage, or the output exists",
    "damaged, or not an archive",
    "something is needed: a codec, a newer Coffret, the passphrase, a higher limit",
    "the system failed",
};

inline constexpr std::array<std::string_view, 3> tar_spelling_examples{
    "coffret -cf a.cft dir",
    "coffret xvf a.cft -C out",
    "coffret -tvf a.cft",
};

/// Lists these commands, which are all of them or those of one group.
std::string overview(const std::vector<Command>& commands);

std::string help_for(const Command& command);

}  // namespace coffret::cli
