// The numbers of this system's users and groups, for a foreign archive that has only their names.
#pragma once

#include <cstdint>
#include <optional>

namespace coffret::cli::os {

std::optional<std::uint32_t> user_id_of(const char* name);
std::optional<std::uint32_t> group_id_of(const char* name);

}  // namespace coffret::cli::os
