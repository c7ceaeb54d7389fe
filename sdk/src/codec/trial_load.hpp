// Loading libraries in another process first, so that one whose start-up code crashes, exits or hangs harms nobody.
//
// The process is the program sdk/probe.
#pragma once

#include <filesystem>
#include <map>
#include <span>
#include <string>

namespace coffret::codec {

/// The libraries that the trial did not survive, each with the cause. Whether the others are sound plugins is not
/// judged. Where the probe is not installed or cannot be started, nothing is found.
std::map<std::filesystem::path, std::string> find_fatal_libraries(std::span<const std::filesystem::path> libraries);

}  // namespace coffret::codec
