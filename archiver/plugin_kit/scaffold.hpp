// The folder that a new codec starts from.
#pragma once

#include <cstdint>
#include <string>

namespace coffret::cli {

/// Makes the folder `name`, which is a valid codec name, from the template. Returns the id that it drew.
/// Never touches what exists, and leaves nothing behind if it fails.
std::uint64_t write_scaffold(const std::string& name);

}  // namespace coffret::cli
