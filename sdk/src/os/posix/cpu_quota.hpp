// The share of the machine's cores that a container or a service manager allows this process.
#pragma once

#include <optional>
#include <string>

namespace coffret::os {

/// The lowest CPU quota of this process's control groups (versions 1 and 2) and of those above them, in cores, rounded
/// up. Empty if there is none. `root` is put before /proc and /sys.
std::optional<unsigned> cpu_quota_cores(const std::string& root = "");

}  // namespace coffret::os
