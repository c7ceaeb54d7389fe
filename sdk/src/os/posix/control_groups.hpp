// The share of the machine that a container or a service manager allows this process: the lowest limit among its
// control groups (versions 1 and 2) and those above them. Each is empty if there is none. `root` is put before /proc
// and /sys.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace coffret::os {

/// Rounded up.
std::optional<unsigned> cpu_quota_cores(const std::string& root = "");

std::optional<std::uint64_t> memory_limit_bytes(const std::string& root = "");

}  // namespace coffret::os
